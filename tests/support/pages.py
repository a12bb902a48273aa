"""Steps that the page's tests share."""

import csv
import io

MARKUP = "=<img src=x onerror=alert(1)>"
_DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.querySelector("#drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def drop(page, **files):
    page.locator("#drop").wait_for()
    page.evaluate(_DROP, [[f"{name}.csv", text] for name, text in files.items()])


def press(where, name):
    where.get_by_role("button", name=name, exact=True).click()


def downloaded(page, where, name):
    with page.expect_download() as download:
        press(where, name)
    return download.value.path().read_bytes()


def csv_of(page, selector):
    text = downloaded(page, page.locator(selector), "Download CSV").decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))
