"""A sweep that is spread over Dask's workers gives the answers of a single one."""

import os
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client

import hilbert_galton as hg

VALUES = np.linspace(0.1, 2, 10)
CYCLE = hg.Matrix.parse("from,to,rate\nA,B,1\nB,C,x1\nC,A,x0\n")


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
        yield client


@pytest.mark.parametrize("subject", [hg.Board(n=12), hg.Board(n=4, model="infinite-bin"), CYCLE], ids=repr)
def test_the_parts_make_the_whole(client: Client, subject: hg.Board | hg.Matrix) -> None:
    options = {"x1": [1, 2], "diagonalizable": True}
    jobs = [client.submit(hg.sweep, subject, x0=part, **options) for part in np.array_split(VALUES, 3)]
    parts = client.gather(jobs)
    whole = hg.sweep(subject, x0=VALUES, **options)

    assert np.array_equal(np.concatenate([part.gap for part in parts]), whole.gap)
    joined = pd.concat([part.to_pandas() for part in parts], ignore_index=True)
    pd.testing.assert_frame_equal(joined, whole.to_pandas())


def test_a_warning_comes_back_with_its_result(client: Client) -> None:
    part = client.submit(hg.sweep, CYCLE, x0=[-1, 1], x1=1).result()
    assert [warning.kind for warning in part.warnings] == ["no_chain"]


def test_an_error_keeps_its_class(client: Client) -> None:
    with pytest.raises(hg.LimitError, match="past the limit"):
        client.submit(hg.sweep, hg.Board(n=40), x0=[1, 2]).result()
