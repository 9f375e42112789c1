"""The readings are synthetic."""

from tests.support.synthetic_scans import CENTRED, UNKNOWN, ratios, scan


def test_a_scan_is_named_in_words_and_its_released_name_still_finds_it(api):
    tubes = scan(ratios, CENTRED)
    rows = [
        f"{celsius},{tube['salinity']},{tube.get('oil_ratio') or ''},{tube.get('water_ratio') or ''}\n"
        for celsius in (25, 60)
        for tube in tubes
    ]
    sheet = "Temperature (°C),Salinity (ppm),Oil ratio,Water ratio\n" + "".join(rows)
    assert api.client.post("/v1/datasets/import", params={"name": "warm and hot"}, content=sheet.encode()).is_success
    names = [each["name"] for each in api.get("datasets/warm and hot")["data"]["scans"]]
    assert names == ["Temperature 25 °C", "Temperature 60 °C"]
    request = {"type": "salinity_scan", "formulation": UNKNOWN, "dataset_id": "warm and hot"}
    released, worded = (api.post("fits", **request, scan=name) for name in ("temperature_c 60", names[1]))
    assert released["id"] == worded["id"] and released["request"]["formulation"]["temperature_c"] == 60


def test_a_dose_names_its_scan_and_a_tube_that_is_set_aside_keeps_its_label(api):
    rows = [
        f"K-{dose}{k},{dose},{tube['salinity']},{tube.get('oil_ratio') or ''},{tube.get('water_ratio') or ''},\n"
        for dose in (1, 2)
        for k, tube in enumerate(scan(ratios, CENTRED))
    ]
    rows[2] = rows[2].replace("\n", "gel\n")
    sheet = "Tube,IBA (wt%),Salinity (ppm),Oil ratio,Water ratio,Remarks\n" + "".join(rows)
    reply = api.client.post("/v1/datasets/import", params={"name": "two doses"}, content=sheet.encode())
    assert [each["name"] for each in reply.json()["dataset"]["data"]["scans"]] == ["IBA 1 wt%", "IBA 2 wt%"]
    assert "Row 4 (tube K-12) was set aside" in reply.text
    request = {"type": "salinity_scan", "formulation": UNKNOWN, "dataset_id": "two doses"}
    released, worded = (api.post("fits", **request, scan=name) for name in ("IBA (wt%) 2", "IBA 2 wt%"))
    assert released["id"] == worded["id"]


def test_a_title_that_names_a_crude_is_no_doubt_once_the_fit_names_that_crude(api):
    rows = [
        f"{tube['salinity']},{tube.get('oil_ratio') or ''},{tube.get('water_ratio') or ''}\n"
        for tube in scan(ratios, CENTRED)
    ]
    sheet = '"Phase behaviour, Kestrel crude"\n\nSalinity (ppm),Oil ratio,Water ratio\n' + "".join(rows)
    assert api.client.post("/v1/datasets/import", params={"name": "titled"}, content=sheet.encode()).is_success

    def is_doubted(oil):
        job = api.post("fits", type="salinity_scan", formulation=UNKNOWN | {"oil": oil}, dataset_id="titled")
        return "note_not_applied" in [each["code"] for each in job["warnings"]]

    assert is_doubted({"name": "decane"}) and not is_doubted({"name": "Kestrel crude"})
