"""The TOML model language: a model that a person types."""
