"""On PYTHONPATH, this sends every request of a pipeline job to the fake Yahoo on FAKE_YAHOO_PORT."""

import os

from curl_cffi.requests import Session

from fake_yahoo import redirected

Session.request = redirected(Session.request, int(os.environ["FAKE_YAHOO_PORT"]))
