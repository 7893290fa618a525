"""The hooks, and the finding and calling of the plugins that answer them."""
