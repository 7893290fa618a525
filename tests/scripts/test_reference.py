from scripts.reference import refresh


def test_the_pages_tell_what_the_code_does_and_an_edit_is_noticed(tmp_path):
    assert len(refresh(tmp_path, write=True)) == 4
    settings, commands = tmp_path / "docs/reference/settings.md", tmp_path / "docs/reference/commands.md"
    assert (
        '| `day_start` | time | `"06:00"` | The broadcast day begins at this time. |'
        in settings.read_text("utf-8")
    )
    assert "### `review approve ID`" in commands.read_text("utf-8")
    commands.write_text("edited", "utf-8")
    assert refresh(tmp_path, write=False) == ["docs/reference/commands.md"]
    assert commands.read_text("utf-8") == "edited"
