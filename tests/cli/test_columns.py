from traffic_opt.cli.render.terminal import PIPED_WIDTH, Screen


def shown(capsys, figures):
    header = ["Grid", *(f"Change in objective {number}" for number in range(len(figures)))]
    Screen().table("Compared", header, [["Best for profit", *figures]], right=range(1, len(header)))
    return capsys.readouterr().out


def test_headings_wrap_before_a_table_is_split(capsys):
    out = shown(capsys, ["2,398,264"] * 8)
    assert (out.count("Best for profit"), out.count("2,398,264")) == (1, 8)


def test_a_table_that_cannot_fit_continues_below_with_every_figure_whole(capsys):
    figures = [f"{1_000_000_000 + number:,}" for number in range(10)]
    out = shown(capsys, figures)
    assert all(figure in out for figure in figures)
    assert out.count("Best for profit") == 2
    assert "Compared (continued)" in out
    assert max(map(len, out.splitlines())) <= PIPED_WIDTH
