import http.client

from jupyterlab_driver import close_kernel, explorer, handle, open_notebook, run_all

CHAPTER_V = "notebooks/2_myanmar_transport/5c_forecasts.ipynb"


def test_the_server_is_on_loopback_and_wants_its_token(lab):
    _, facts = lab
    assert facts["hostname"] == "127.0.0.1" and len(facts["token"]) > 20
    connection = http.client.HTTPConnection("127.0.0.1", facts["port"], timeout=30)
    connection.request("GET", "/api/contents")
    assert connection.getresponse().status == 403
    connection.close()


def test_an_order_slider_in_chapter_v_changes_the_picture(lab):
    from playwright.sync_api import expect

    page, facts = lab
    open_notebook(page, facts, CHAPTER_V)
    run_all(page)
    widget = explorer(page, "Choosing the orders")
    picture = widget.locator("img")
    before = picture.screenshot()
    source = picture.get_attribute("src")
    handle(widget, "MA terms q").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", source, timeout=60_000)
    assert picture.screenshot() != before
    cell = page.locator(".jp-Cell").filter(has=widget).first
    expect(cell.locator("img:visible")).to_have_count(1)  # the still picture is hidden
    close_kernel(page)


def test_a_drag_ends_on_the_last_position(lab):
    from playwright.sync_api import expect

    page, facts = lab
    open_notebook(page, facts, "notebooks/2_myanmar_transport/5b_estimation.ipynb")
    run_all(page)
    widget = explorer(page, "The sum of squares")
    grip = handle(widget, "θ")
    grip.hover()
    box = grip.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 200, box["y"], steps=40)
    page.mouse.move(box["x"] + 200, box["y"], steps=80)
    page.mouse.up()
    expect(widget).to_contain_text("S(0.99)", timeout=60_000)
    page.wait_for_timeout(500)
    expect(widget).to_contain_text("S(0.99)")
    close_kernel(page)
