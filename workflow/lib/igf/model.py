"""Where a pickle from an earlier release looks for this class."""

from igf.synthetic.model import BrownHarding as BrownHarding
