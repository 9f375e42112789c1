"""Three liquids and cloud points as observations. All are synthetic."""

import csv
import io

import numpy as np
import pytest
from scipy.optimize import brentq

from service.errors import InvalidInput
from tests.support.synthetic import fit, said
from tests.support.tie_lines import NRTL, TYPE_1, named, regions_of, split, ternary_lines, warned, with_noise

WINSOR_III = NRTL | {"tau": [[0, 1.7, 2.4], [1.7, 0, 0.6], [2.4, 2.6, 0]]}
CENTRE = (0.33, 0.34, 0.33)


def request_of(observations, **more):
    count = len(observations[0].get("cloud_point") or observations[0]["liquids"][0])
    common = {"type": "tie_lines", "components": named(count), "model": NRTL, "temperature_k": 300.0}
    return common | {"observations": observations} | more


def as_liquids(splits):
    return [{"liquids": each.tolist()} for each in splits]


def as_clouds(points):
    return [{"cloud_point": each.tolist()} for each in np.reshape(points, (-1, 3))]


@pytest.fixture(scope="module")
def with_a_triangle(context):
    triangle = split(context, WINSOR_III, CENTRE)
    assert len(triangle) == 3
    return as_liquids([triangle, *ternary_lines(context, WINSOR_III, (0.0, 0.02, 0.04))])


def test_an_exact_triangle_gives_back_its_model_in_any_order(context, with_a_triangle):
    turned = [{"liquids": each["liquids"][::-1]} for each in with_a_triangle[::-1]]
    for observations in (with_a_triangle, turned):
        result = fit(context, **request_of(observations))
        assert result.model.tau == pytest.approx(np.array(WINSOR_III["tau"]), abs=1e-4)
        assert result.tie_lines.diagram_check.is_right and regions_of(result)[1]
    # Six readings in the triangle, two in the binary line and four in each other.
    assert result.degrees_of_freedom == 6 + 2 + 2 * 4 - 6
    (triangle,) = result.tie_lines.triangles
    assert triangle.point == 3 and triangle.fitted == pytest.approx(np.array(triangle.measured), abs=1e-6)


def test_triangles_at_several_temperatures_and_a_line_along_a_side(context):
    truth = NRTL | {"energies": {"unit": "k", "constant": (300.0 * np.array(WINSOR_III["tau"])).tolist()}}
    exact = np.array([split(context, truth, CENTRE, t) for t in (280.0, 290.0, 300.0)])
    noisy = with_noise(exact, 0.002, np.random.default_rng(0))
    observations = [
        {"liquids": each.tolist(), "temperature_k": t} for each, t in zip(noisy, (280, 290, 300), strict=True)
    ]
    observations += as_liquids(noisy[2, [[0, 1], [1, 2], [0, 2]]])
    result = fit(context, **request_of(observations, starts=60))
    assert result.tie_lines.diagram_check.is_right
    assert split(context, result.model, CENTRE, 285.0) == pytest.approx(split(context, truth, CENTRE, 285.0), abs=0.01)
    assert [len(each.triangles) for each in result.tie_lines.diagrams] == [1, 1, 1]


def test_a_model_that_cannot_have_the_triangle_is_wrong(context, with_a_triangle):
    ideal = NRTL | {"tau": np.zeros((3, 3)).tolist()}
    result = fit(context, **request_of(with_a_triangle, model=ideal, held_pairs=[["A", "B"], ["B", "C"]], starts=10))
    assert "fewer than three liquids at the centre of triangle 1" in said(result, "wrong_diagram")


def test_cloud_points_alone_give_the_binodal_and_say_that_they_fix_no_tie_line(context):
    lines = ternary_lines(context, TYPE_1)
    result = fit(context, **request_of(as_clouds(lines), starts=40))
    assert result.tie_lines.rmsd < 1e-4 and result.tie_lines.diagram_check.is_right
    assert "tie_lines_not_measured" in warned(result) and result.degrees_of_freedom == 16 - 6
    for point in lines[1:].reshape(-1, 3):
        inward = 0.003 * (lines[3].mean(axis=0) - point)
        assert len(split(context, result.model, point + inward)) == 2


def test_a_cloud_points_residual_is_its_distance_from_the_binodal(context):
    lines, off = ternary_lines(context, TYPE_1), np.array([[0.5, 0.4, 0.1], [0.02, 0.35, 0.63], [0.05, 0.8, 0.15]])
    faint = [each | {"weight": 1e-12} for each in as_clouds(off)]
    result = fit(context, **request_of(as_liquids(lines) + faint, model=TYPE_1, starts=4))
    assert "tie_lines_not_measured" not in warned(result)
    binodal = np.concatenate(result.tie_lines.diagrams[0].regions[0].binodals)
    fine = np.concatenate(
        np.linspace(binodal[:-1], binodal[1:], 40)[:, np.arange(len(binodal) - 1) != len(binodal) // 2 - 1]
    )
    for point, found in zip(off, result.tie_lines.cloud_points, strict=True):
        sign = 1 if len(split(context, TYPE_1, point)) == 1 else -1
        assert found.distance == pytest.approx(sign * np.linalg.norm(fine - point, axis=1).min(), abs=3e-4)
        middle = np.mean([found.fitted, found.second_liquid], axis=0)
        assert np.abs(split(context, TYPE_1, middle) - found.fitted).max(axis=1).min() < 1e-4


def cloud_temperature(x):
    """Of a regular solution, whose critical point is at 350 K. It is no NRTL with α = 0.2."""
    return 350.0 if x == 0.5 else brentq(lambda t: np.log(x / (1 - x)) - 700.0 / t * (2 * x - 1), 100.0, 351.0)


def test_a_binarys_cloud_curve_is_fitted_over_its_flat_top(context):
    fractions, rng = np.linspace(0.1, 0.9, 17).round(3).tolist(), np.random.default_rng(0)
    points = [
        {"cloud_point": [x, 1 - x], "temperature_k": cloud_temperature(x) + rng.normal(0, 0.2)} for x in fractions
    ]
    result = fit(context, **request_of(points))
    (critical,) = result.tie_lines.diagrams[0].critical_points
    assert critical.temperature_k == pytest.approx(350, abs=0.4) and critical.mole_fraction == pytest.approx(
        0.5, abs=0.01
    )
    assert split(context, result.model, (0.5, 0.5), cloud_temperature(0.2))[:, 0] == pytest.approx([0.8, 0.2], abs=3e-3)
    top = result.tie_lines.cloud_points[8]
    assert abs(top.distance) == pytest.approx(
        np.sqrt(2) * abs(top.temperature_k - critical.temperature_k) / 100, abs=1e-4
    )
    assert not {"tie_lines_not_measured", "wrong_diagram", "poor_fit"} & warned(result)
    assert "rich in A is a guess" in said(fit(context, **request_of(points[:5], starts=20)), "tie_lines_not_measured")


def test_they_need_whole_tie_lines_beside_them(context):
    partial = {"feed": [0.4, 0.2, 0.4], "aqueous_phase": [0.1, 0.2, 0.7]}
    with pytest.raises(InvalidInput, match="both liquids of every tie line"):
        fit(context, **request_of([{"cloud_point": [0.1, 0.2, 0.7]}, partial]))


def test_they_are_drawn_listed_and_reported(api, context, with_a_triangle):
    request = request_of(with_a_triangle + as_clouds(ternary_lines(context, WINSOR_III, (0.03,))), model=WINSOR_III)
    job = api.finish(api.post("fits", **request, starts=4))

    def fetched(media_type, **query):
        return api.client.get(f"/v1/fits/{job['id']}", params=query, headers={"Accept": media_type}).text

    picture, report = fetched("image/svg+xml"), fetched("text/html")
    assert all(words in picture for words in ("Measured triangle", "Fitted triangle", "Cloud point", "Three phases"))
    assert all(words in report for words in ("Three liquids", "Cloud points", "Liquid 3, C"))
    rows = list(csv.DictReader(io.StringIO(fetched("text/csv", view="diagram"))))
    (measured,) = (row for row in rows if row["kind"] == "measured_triangle")
    assert float(measured["liquid_3.B"]) == pytest.approx(with_a_triangle[0]["liquids"][1][1])
    assert sum(row["kind"] == "cloud_point" for row in rows) == 2
    alone = api.post("lle/diagram", components=request["components"], observations=request["observations"])
    assert [len(alone[name]) for name in ("measured_tie_lines", "measured_triangles", "cloud_points")] == [3, 1, 2]
