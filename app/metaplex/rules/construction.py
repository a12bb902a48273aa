"""Build a complex: weigh the vertices and edges, and let a rule admit the higher simplices."""

from metaplex.core import budget, contribution
from metaplex.core.complex import Complex, CustomRule
from metaplex.network import counts, unused_links
from metaplex.network.network import Network
from metaplex.network.notice import Notice
from metaplex.options import BuildOptions
from metaplex.registry import RULES
from metaplex.rules.custom import FunctionRule
from metaplex.rules.given import GIVEN
from metaplex.rules.rule import Admission, Rule
from metaplex.rules.whole_groups import WholeGroups
from metaplex.runtime.memo import memoised

_EVENTS_IN_HAND = Notice(
    "events_in_hand",
    "The events themselves are in hand. The rule 'observed' admits exactly the groups that they "
    "held, with counts and a test of each.",
)


def construct(
    network: Network,
    options: BuildOptions,
    custom: CustomRule | None = None,
    rule: Rule | None = None,
) -> Complex:
    """Infer the simplices of a graph or, if the network came with simplices, weigh those.

    `custom` is a user's function, which takes the place of the rule that the options name.
    `rule` takes the place of both.
    """
    rule = rule or _choose_rule(network, options, custom)
    budget.check(options, [], len(network.ids))
    if options.needs_links and network.has_unused_links:
        network = unused_links.in_use(network, RULES[options.rule].reads_links)
    network = rule.prepare(network, options)
    budget.check(options, [len(network.ids)], len(network.edges))
    graph_levels = contribution.weigh(network, options, [network.edges])
    admission = rule.admit(network, options, graph_levels)
    contribution.check_fractions_used(network, len(admission.levels) - 1)
    notices = [*network.notices, *admission.notices]
    if RULES[options.rule].reads_links:  # The network may have been read under another rule.
        notices = [notice for notice in notices if notice != counts.SUGGESTION]
    stopped = options.max_dim == 1 or any(notice.code == "stopped" for notice in admission.notices)
    if rule is not GIVEN and len(admission.levels) <= 2 and not stopped:
        notices.append(_nothing_admitted(rule, admission, options))
    infers = rule is not GIVEN or options.rule != BuildOptions.rule
    if network.events is not None and infers and not RULES[options.rule].reads_events:
        notices.append(_EVENTS_IN_HAND)
    levels = tuple(admission.levels)
    return Complex(network, options, levels, admission.outcomes, tuple(notices), custom)


def rule_of(complex_: Complex) -> Rule:
    """The rule that built a complex."""
    return _choose_rule(complex_.network, complex_.options, complex_.custom_rule)


@memoised
def whole_groups(complex_: Complex, seed: int) -> WholeGroups:
    """All of the whole groups, best first."""
    return rule_of(complex_).whole_groups(complex_, seed).best_first()


def _choose_rule(network: Network, options: BuildOptions, custom: CustomRule | None) -> Rule:
    reads_events = RULES[options.rule].reads_events
    if network.groups is not None and not reads_events:
        return GIVEN
    if custom is not None:
        return FunctionRule(custom)
    rule: Rule = RULES.load(options.rule)
    return rule


def _nothing_admitted(rule: Rule, admission: Admission, options: BuildOptions) -> Notice:
    if 2 in admission.outcomes:
        why = rule.why_nothing(admission.outcomes[2])
    elif options.min_count > 1:
        why = f"the pairs that met {options.min_count:,} times form none. Try a lower min_count"
    elif len(admission.levels) > 1:
        why = "the graph has no triangle"
    else:
        why = "the graph has no edge"
    return Notice("nothing_admitted", f"No triangle was admitted: {why}.")
