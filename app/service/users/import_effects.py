"""What an imported dictionary does to everyday conversions, and what its reply says of that."""

from app.service.context import Context
from app.service.users.user_schemas import Change, Everyday
from najimi.evaluation.probe import probe
from najimi.text.dictionaries import Dictionary
from najimi.text.sentence import Priority

EXAMPLES_SHOWN = 10
TOLERABLE_SHARE = 0.01


def everyday_texts(context: Context, owner: str) -> list[str]:
    """As the default version converts the probe for the dictionary's owner."""
    converter = context.conversions.target(None, owner).converter
    return ["".join(converter.texts(sentence.reading or "")) for sentence in probe()]


def compared(before: list[str], after: list[str]) -> Everyday:
    changed = [row for row in zip(probe(), before, after, strict=True) if row[1] != row[2]]
    broken = [(s, old, new) for s, old, new in changed if old in s.answers and new not in s.answers]
    shown = [*broken, *(row for row in changed if row not in broken)][:EXAMPLES_SHOWN]
    return Everyday(
        sentences=len(before),
        changed=len(changed),
        broken=len(broken),
        examples=[Change(reading=s.reading or "", old=old, new=new) for s, old, new in shown],
    )


def notes(found: Dictionary, asked: Priority | None, everyday: Everyday) -> list[str]:
    said = []
    if asked is None and found.usual_priority == "general":
        cause = "is an SKK dictionary" if found.format == "skk" else "is very large"
        said.append(
            f"The file {cause}, so its words are `general`: they can be reached, and displace no "
            "others. Import it again with `priority=preferred` to have them win."
        )
    guesses = sum(entry.priority == "general" for entry in found.entries)
    if guesses and asked == "preferred":
        said.append(
            f"The endings of {guesses:,} verbs and adjectives had to be guessed, so these are "
            "`general`. Add one in its dictionary form to have it win."
        )
    if everyday.broken > TOLERABLE_SHARE * everyday.sentences:
        said.append(
            f"{everyday.broken:,} of {everyday.sentences:,} everyday sentences were right and are "
            "now wrong. Delete the entries at fault, and import them with `priority=general`."
        )
    return said
