"""A simulated neighbour confirms that a train sent to it by mistake never left."""

from journals.demo.line import NEIGHBOURS, SECTIONS
from journals.demo.railway import Railway
from journals.movements.models import Movement
from journals.movements.queries import as_recorded
from journals.rules import commands as c


def confirm(railway: Railway) -> None:
    sections = filter(None, map(railway.world.find_section, SECTIONS))
    asked = {
        each.id: each.destination
        for section in sections
        for line in section.lines
        for each in line.passages
        if each.take_back_asked and each.destination in NEIGHBOURS
    }
    for row in Movement.objects.filter(passage__in=asked, event__in=c.LEAVING, taken_back_at=None):
        if officer := railway.officer(station := asked[row.passage]):
            command = c.ConfirmTakeBack(station=station, movement=as_recorded(row))
            railway.attempt(officer, (command,))
