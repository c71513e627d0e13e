"""Found by exploration: the interlock alone."""

from tests.rules.harness import TEXT_A, Railway, refused
from tests.safety.unguarded import interlock_alone

SEMI, AUTO = "semi_automatic_block", "automatic_block"


def test_the_interlock_alone_opens_no_line_under_an_unused_du64():
    railway = Railway(AUTO)
    railway.order("close")
    railway.a.work_permit(8101, 107)
    with interlock_alone(), refused("line_reserved", "1/1", 8101):
        railway.order("open")


def test_the_interlock_alone_ends_no_total_failure_under_an_unused_du56():
    railway = Railway(SEMI)
    railway.a.outage()
    railway.a.permit(56, 2001, then=TEXT_A)
    with interlock_alone(), refused("line_reserved", "7/4", 2001):
        railway.order("restore_working")


def test_the_interlock_alone_orders_no_line_clear_into_a_standing_train():
    railway = Railway(AUTO, tracks=2)
    railway.a.permit(54, 2003, item=1)
    with interlock_alone():
        railway.a.depart(2001)
        railway.a.stopped(2001, 107)
        with refused("line_occupied", "1/1", 2001):
            railway.issue("line_clear", 2003, station="A")
