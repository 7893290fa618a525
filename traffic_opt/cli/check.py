"""`traffic-opt check`."""

import typer

from traffic_opt.cli.options import AsJson, Channel, Date, LogFile, SiteFolder


def check(
    log_file: LogFile,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """List a log's data faults and rule violations.

    Exits with 1 if there are any; warnings do not count.
    """
    from traffic_opt import pipeline
    from traffic_opt.base.invented import is_invented
    from traffic_opt.cli.render import summaries, terminal
    from traffic_opt.optimizer.precheck import Precheck
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.report import summarize_check
    from traffic_opt.settings.site import load_site

    plugins = Plugins(load_site(site, near=log_file))
    prepared = pipeline.load(log_file, plugins, channel=channel, date=date)
    source, log = prepared.source, prepared.log
    precheck = Precheck.of(log, plugins)
    summary = summarize_check(log, precheck.findings, precheck.assumptions, invented=is_invented(source.data))
    if as_json:
        terminal.print_json(summary.as_dict())
    else:
        summaries.show_check(summary)
    raise typer.Exit(0 if summary.clean else 1)
