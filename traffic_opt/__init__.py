"""The host: model, plugin API, pipeline and commands. Plugins import `traffic_opt.api`."""
