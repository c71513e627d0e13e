from django.urls import path, re_path

from journals.setup.views import (
    audit,
    cases,
    categories,
    first,
    imports,
    network,
    overview,
    staff,
    timetable,
    tracks,
)

_CODE = r"(?P<code>[\w-]+)"

urlpatterns = [
    path("audit", audit.trail),
    path("setup", overview.overview),
    path("setup/first/<slug:secret>", first.create_admin),
    path("setup/history", overview.changes),
    path("setup/stations", network.stations),
    path("setup/stations/new", network.station),
    re_path(rf"^setup/stations/{_CODE}$", network.station),
    re_path(rf"^setup/stations/{_CODE}/delete$", network.delete_station),
    re_path(rf"^setup/stations/{_CODE}/tracks$", tracks.tracks),
    path("setup/cases", cases.cases),
    path("setup/sections", network.sections),
    path("setup/sections/new", network.section),
    re_path(rf"^setup/sections/{_CODE}$", network.section),
    re_path(rf"^setup/sections/{_CODE}/delete$", network.delete_section),
    path("setup/categories", categories.categories),
    path("setup/staff", staff.staff),
    path("setup/staff/new", staff.person),
    path("setup/staff/<int:number>", staff.person),
    path("setup/staff/<int:number>/password", staff.reset_password),
    path("setup/staff/<int:number>/unlock", staff.unlock),
    path("setup/import", imports.from_tables),
    path("setup/import/<str:name>", imports.template),
    path("setup/guide", imports.from_guide),
    path("setup/timetable", timetable.timetable),
    path("setup/timetable.csv", timetable.sample),
]
