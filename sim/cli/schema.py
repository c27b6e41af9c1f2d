from sim.cli.console import print_json


def schema() -> None:
    """Print the JSON Schema of a scenario, with which an editor can check and complete keys."""
    import sim

    print_json(sim.schema())
