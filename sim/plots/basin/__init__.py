"""The pictures of a basin: its plan, its panels, its part of the summary, and its film."""
