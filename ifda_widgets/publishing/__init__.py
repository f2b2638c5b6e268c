"""The HTML report, the servers and their template."""
