"""axe-core's checks for WCAG 2.2, levels A and AA, on whatever a page shows at the moment."""

import os

from tests.support.programs import NODE_MODULES, need_npm_package

_AXE = NODE_MODULES / "axe-core/axe.min.js"
_OPTIONS = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
    "resultTypes": ["violations"],
    # It would fetch the style sheets again, which a content policy may forbid.
    "preload": False,
}
# Text that is fading in has too little contrast, so animations that end are taken to their end.
_FIND_VIOLATIONS = """async (options) => {
  for (const animation of document.getAnimations()) {
    if (Number.isFinite(animation.effect.getComputedTiming().endTime)) animation.finish();
  }
  return (await axe.run(document, options)).violations;
}"""


def assert_accessible(page):
    """Does nothing where axe-core is missing, except in CI, so that the rest of the test still counts."""
    if not _AXE.exists() and not os.environ.get("REQUIRE_TEST_PROGRAMS"):
        return
    need_npm_package("axe-core")
    if not page.evaluate("'axe' in window"):
        # A script tag would break the content policy, which does not bind the debugger.
        page.evaluate(f"() => {{ {_AXE.read_text()} }}")
    violations = page.evaluate(_FIND_VIOLATIONS, _OPTIONS)
    assert not violations, "\n".join([f"{page.url} is not accessible.", *map(_describe, violations)])


def _describe(violation):
    lines = [f"{violation['id']}: {violation['help']}"]
    for node in violation["nodes"]:
        lines.append(f"  {node['target'][0]}  {node['html'][:160]}")
        lines += [f"    {check['message']}" for check in (*node["any"], *node["all"], *node["none"])]
    return "\n".join(lines)
