"""Free waves on open water, along a line or in plan view."""
