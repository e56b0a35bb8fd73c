"""`mcloc schema`"""

import json

import click


@click.command()
def schema() -> None:
    """Print a JSON Schema of configs, for editors."""
    from mcloc.config.schema import json_schema

    click.echo(json.dumps(json_schema(), indent=2))
