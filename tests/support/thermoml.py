"""Write small synthetic ThermoML files, as NIST's JSON or as XML."""

import json
from xml.sax.saxutils import escape

L1, L2, L3 = (f"Liquid mixture {k}" for k in (1, 2, 3))
T, P = ("Temperature, K", None, L1), ("Pressure, kPa", None, L1)
FORMULAS = {
    "water": "H2O",
    "ethanol": "C2H6O",
    "hexane": "C6H14",
    "decane": "C10H22",
    "2-methylpentane": "C6H14",
    "sodium chloride": "ClNa",
    "carbon dioxide": "CO2",
}


def mole(compound, phase):
    return "Mole fraction", compound, phase


def mass(compound, phase):
    return "Mass fraction", compound, phase


def reference(compound):
    return {"RegNum": {"nOrgNum": list(FORMULAS).index(compound) + 1}} if compound else {}


def condition(kind, prefix, quantity):
    name, compound, phase = quantity[:3]
    key = {"T": "eTemperature", "P": "ePressure", "S": "eSolventComposition"}.get(name[0], "eComponentComposition")
    return {
        f"{kind}ID": {f"{kind}Type": {"tml_elements": [key], key: name}, **reference(compound)},
        f"{prefix}PhaseID": {f"e{prefix}Phase": phase},
    }


def property_of(number, name, compound, phase, solvent=()):
    group = {"tml_elements": ["CompositionAtPhaseEquilibrium"], "CompositionAtPhaseEquilibrium": {"ePropName": name}}
    return {
        "nPropNumber": number,
        "Property-MethodID": {"PropertyGroup": group, **reference(compound)},
        "PropPhaseID": {"ePropPhase": phase},
        **({"Solvent": {"RegNum": [reference(each)["RegNum"] for each in solvent]}} if solvent else {}),
    }


def block(components, variables, properties, rows, constraints=None, phases=(L1, L2)):
    """A quantity is its name, compound and phase, and any solvent. A row has the variables and then the properties."""
    return {
        "Component": [reference(name) for name in components],
        "Property": [property_of(k, *each) for k, each in enumerate(properties, 1)],
        "PhaseID": [{"ePhase": phase} for phase in phases],
        "Constraint": [
            condition("Constraint", "Constraint", each) | {"nConstraintValue": value}
            for each, value in (constraints or {}).items()
        ],
        "Variable": [{"nVarNumber": k} | condition("Variable", "Var", each) for k, each in enumerate(variables, 1)],
        "NumValues": [
            {
                "VariableValue": [{"nVarNumber": k, "nVarValue": x} for k, x in enumerate(row[: len(variables)], 1)],
                "PropertyValue": [{"nPropNumber": k, "nPropValue": x} for k, x in enumerate(row[len(variables) :], 1)],
            }
            for row in rows
        ],
    }


def paper(*blocks):
    compounds = [reference(name) | {"sCommonName": [name], "sFormulaMolec": each} for name, each in FORMULAS.items()]
    compounds[0]["sStandardInChI"] = "InChI=1S/H2O/h1H2"
    return {"Citation": {"sDOI": "10.0000/synthetic"}, "Compound": compounds, "PureOrMixtureData": list(blocks)}


def as_json(report):
    return json.dumps(report)


def as_xml(report):
    def elements(node):
        if not isinstance(node, dict):
            return escape(str(node))
        listed = ((tag, each if isinstance(each, list) else [each]) for tag, each in node.items())
        return "".join(f"<{tag}>{elements(x)}</{tag}>\n" for tag, xs in listed for x in xs if tag != "tml_elements")

    root = '<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}{elements(report)}</DataReport>'
