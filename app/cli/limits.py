"""A policy's limits as options: each takes a number, or `off`."""

from typing import TYPE_CHECKING, Any

from typer import BadParameter, Option

if TYPE_CHECKING:
    from app.service.versions.alias_schemas import Policy

HELP = {
    "min_rer": "The least error reduction: 0.1 is 10%.",
    "max_error_ratio": "Errors introduced for each one fixed.",
    "max_guard_loss": "A guard's rise in CER: 0.01 is a point.",
    "max_broken": "The share of right everyday text that breaks.",
    "max_served_loss": "The rise in errors on the served version's test sentences: 0.1 is 10%.",
    "max_drift": "The share of everyday text that has broken since the base.",
}


def limit_option(rule: str, panel: str, more: str = "") -> Any:
    return Option(metavar="NUMBER|off", help=f"{HELP[rule]} {more}".strip(), rich_help_panel=panel)


def given_limits(**options: str | None) -> "Policy":
    """Its `model_fields_set` names those that were given."""
    from pydantic import ValidationError

    from app.service.versions.alias_schemas import Policy

    given = {rule: None if text == "off" else text for rule, text in options.items() if text}
    try:
        return Policy.model_validate(given)
    except ValidationError as error:
        fault = error.errors()[0]
        option = "--" + str(fault["loc"][0]).replace("_", "-")
        raise BadParameter(f"{fault['msg']}. Give a number, or off.", param_hint=option) from None
