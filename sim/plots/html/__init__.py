"""HTML pages: the report, notebook output and exercise sheets."""
