"""What tunes the search. None of it decides whether a roster is legal or a bound is true."""

from dataclasses import dataclass, field

from fairline_coordinator.solver.parameters.annealing import AnnealingParameters, AutoParameters
from fairline_coordinator.solver.parameters.bidding import BiddingParameters
from fairline_coordinator.solver.parameters.columns import (
    AggregationParameters,
    ColumnParameters,
    PricingParameters,
)
from fairline_coordinator.solver.parameters.repair import OpenTimeParameters, ReplanningParameters
from fairline_coordinator.solver.parameters.seniority import SeniorityParameters
from fairline_coordinator.solver.parameters.tabu import TabuParameters
from fairline_coordinator.solver.parameters.turns import TurnParameters


@dataclass(frozen=True, kw_only=True)
class Parameters:
    annealing: AnnealingParameters = field(default_factory=AnnealingParameters)
    auto: AutoParameters = field(default_factory=AutoParameters)
    tabu: TabuParameters = field(default_factory=TabuParameters)
    columns: ColumnParameters = field(default_factory=ColumnParameters)
    pricing: PricingParameters = field(default_factory=PricingParameters)
    aggregation: AggregationParameters = field(default_factory=AggregationParameters)
    replanning: ReplanningParameters = field(default_factory=ReplanningParameters)
    open_time: OpenTimeParameters = field(default_factory=OpenTimeParameters)
    bidding: BiddingParameters = field(default_factory=BiddingParameters)
    seniority: SeniorityParameters = field(default_factory=SeniorityParameters)
    turns: TurnParameters = field(default_factory=TurnParameters)
