"""An invented network. `network` and `clients` are its world, `filling` its traffic system, and `bxf`,
`orders`, `research` and `folder` its exports."""
