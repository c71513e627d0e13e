import pytest
from playwright.sync_api import expect

from tests.durability.loss import lose_the_machine, second_copy_server, wait_until_shipped
from tests.support.desk import DeskPage, sign_in


@pytest.mark.timeout(600)
def test_a_deleted_data_folder_costs_five_seconds_at_most_and_leaves_the_lines_in_doubt(new_page):
    with second_copy_server() as server:
        disaster = lose_the_machine(server.start(), clients=1, seconds=7, pause=0.2)
        assert "has disappeared" in server.log()
        assert not server.data.exists()
        assert "come from the tail" in server.manage("restore", server.second).stdout
        server.start().manage("verify")
        assert disaster.seconds_lost(server)[1] <= 5

        [line] = disaster.lines
        assert line.line()["state"] == "unknown"
        desk = DeskPage.of(new_page, line, "b")
        for neighbour in ("Софрино", "Мытищи"):
            expect(desk.state(neighbour)).to_contain_text("не подтверждён")
        desk.page.context.close()

        wait_until_shipped(server)
        page = new_page()
        sign_in(page, server.url, "admin", server.admin_password)
        page.goto(f"{server.url}/status")
        row = page.get_by_role("row", name="Вторая копия")
        expect(row).to_contain_text("Полная копия снята")
        expect(row).to_contain_text("Папка лежит на одном диске с данными")
        page.context.close()
