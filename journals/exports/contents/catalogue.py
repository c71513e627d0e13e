from journals.exports.contents.base import Contents
from journals.exports.contents.orders import Orders
from journals.exports.contents.permits import Permits
from journals.exports.contents.telephonograms import Telephonograms
from journals.exports.contents.trains import Trains
from journals.exports.contents.warnings import Warnings

JOURNALS: dict[str, type[Contents]] = {
    "trains": Trains,
    "telephonograms": Telephonograms,
    "orders": Orders,
    "warnings": Warnings,
    "permits": Permits,
}
