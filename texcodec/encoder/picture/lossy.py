"""Code a planned picture to a quality, a size or a PSNR."""

from dataclasses import dataclass

from ...goals import Psnr
from ...model.channels import Channels
from ...options import Options
from ..stacks import Stack
from . import finishing
from .draft import Draft
from .fidelity import error_at, map_errors
from .plan import Plan
from .rate_control import Limit, RateControl
from .steps import FINISH_BYTES

# A file may fall short of its budget by this share. Coming nearer would take more passes.
SIZE_SLACK = 0.028
# Its squared error may be under the limit by this share, for the same reason.
_ERROR_SLACK = 0.03
# Decibels that quality 100 promises.
_NEAR_LOSSLESS_PSNR = 46
# In a tight budget, the filters and the shaping get no more of a layer's bytes than this.
_FINISH_SHARE = 1 / 8


class OutOfReachError(Exception):
    """Signal that no step reaches the PSNR."""


@dataclass(frozen=True)
class LossyEncoder:
    """Code the tiles of a plan. Errors are measured against `stack`.

    A low-rate picture is not `is_shaped` here, since it gets its shaping afterwards.
    """

    plan: Plan
    channels: Channels
    stack: Stack
    options: Options
    is_shaped: bool = True

    def encode(self) -> Draft:
        if self.options.goal.budget is not None:
            return self._to_size(self.options.goal.budget)
        if isinstance(self.options.goal, Psnr):
            return self._to_psnr(self.options.goal.decibels)
        draft = self._finished(self._control_of_all().coded(self.plan.draft))
        if self.options.goal.quality == 100 and max(self._errors(draft)) > error_at(
            _NEAR_LOSSLESS_PSNR
        ):
            return self._to_psnr(_NEAR_LOSSLESS_PSNR)
        return draft

    def _control_of_all(self) -> RateControl:
        return RateControl(self.plan.draft, self.plan.coders, self.plan.estimators)

    def _finished(self, draft: Draft) -> Draft:
        area, coders = finishing.within_tile(draft, self.plan.area), self.plan.coders
        # The islands of an atlas differ, and what is fitted to one tile can ruin the others.
        is_atlas = bool(self.stack.weights.of_channels)
        area = draft.whole if is_atlas else area
        draft = finishing.with_grain(finishing.with_filters(draft, coders, area), coders, area)
        return (
            finishing.with_shaping(draft, coders, area)
            if self.is_shaped and not is_atlas
            else draft
        )

    def _to_size(self, budget: int) -> Draft:
        plan, control = self.plan, self._control_of_all()
        for_finish = min(FINISH_BYTES, _FINISH_SHARE * plan.room) * len(plan.coders)
        fixed = len(plan.draft.pack()) + for_finish
        limit = Limit(lambda draft: len(draft.pack()), budget, SIZE_SLACK, True, fixed)
        return (
            control.on_limit(self._finished(control.near(plan.draft, limit)), limit)
            or plan.smallest
        )

    def resized(self, draft: Draft, budget: int) -> Draft:
        """Return a finished draft, with its tiles coded again to fill another budget."""
        limit = Limit(lambda draft: len(draft.pack()), budget, SIZE_SLACK, True)
        return self._control_of_all().on_limit(draft, limit) or draft

    def _to_psnr(self, psnr: float) -> Draft:
        """Code map by map, since each must reach the figure, and a map may guide later ones."""
        plan, draft, controls = self.plan, self.plan.draft, []
        for map_index in dict.fromkeys(group.map_index for group in plan.groups):
            layers = [n for n, group in enumerate(plan.groups) if group.map_index == map_index]
            control = RateControl(
                draft, [plan.coders[n] for n in layers], [plan.estimators[n] for n in layers]
            )
            limit = self._error_limit(map_index, psnr)
            draft = control.near(draft, limit)
            controls.append((control, limit))
        draft = self._finished(draft)
        for control, limit in controls:
            reached = control.on_limit(draft, limit)
            # Filters and shaping that were fitted at a far coarser step can stand in the way.
            reached = reached or control.on_limit(draft.unfinished(draft.tiles), limit)
            if reached is None:
                raise OutOfReachError
            draft = reached
        return draft

    def _error_limit(self, map_index: int, psnr: float) -> Limit:
        samples = self.channels.maps[map_index].channels * self.stack.pixels[..., 0].size
        return Limit(
            lambda draft: samples * self._errors(draft)[map_index],
            samples * error_at(psnr),
            _ERROR_SLACK,
            False,
        )

    def _errors(self, draft: Draft) -> list[float]:
        return map_errors(draft, self.channels, self.stack)
