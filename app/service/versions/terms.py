"""A version's own terms, as a user dictionary for another input method."""

from app.service.context import Context
from app.service.users.dictionaries import as_file
from app.service.users.user_schemas import ExportOptions
from app.service.versions.aliases import BASE
from najimi.adaptation.own_terms import own_terms
from najimi.text.dictionaries import Export


def export(context: Context, name: str, options: ExportOptions) -> tuple[Export, int]:
    """The file, and how many terms it holds.

    Today's base judges them, even for a version of an older one: it is the best guess at what
    another input method already gets right.
    """
    version, base = (context.conversions.version(each).converter for each in (name, BASE))
    terms = own_terms(version, base, context.roster.get())
    file = as_file(terms, options)
    return file, len(terms) - len(file.rejected)
