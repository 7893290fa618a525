"""The built-in rules and optimizers."""
