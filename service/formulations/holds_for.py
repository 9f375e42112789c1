"""What an optimum is the optimum of, in words."""

from service.formulations.schema import Oil


def oil_in_words(oil: Oil | None) -> str:
    if oil is None:
        return "oil"
    name = oil.name or ("oil" if oil.eacn is None else f"oil of EACN {oil.eacn:.3g}")
    return f"{name} with {oil.gas_oil_ratio_sm3_per_sm3:g} Sm³/Sm³ of gas" if oil.gas_oil_ratio_sm3_per_sm3 else name
