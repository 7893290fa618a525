"""The service's pages and JSON API."""
