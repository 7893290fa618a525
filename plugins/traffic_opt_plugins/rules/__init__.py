"""The built-in rules, each a plugin of its own."""
