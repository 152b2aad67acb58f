import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc

torch = pytest.importorskip("torch")
nn = pytest.importorskip("kropcore.nn")

BOOKS = [
    kc.codebook("krop", 1),
    kc.codebook("krop", thetas=kc.schedule("random", 9)),
    kc.codebook("sylvester", 5),
    kc.codebook("golay", 6),
    kc.codebook("golay", 5, size=75, seed=2),
]


@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
@pytest.mark.parametrize("book", BOOKS, ids=repr)
def test_against_the_numpy_engine(book, dtype, rng):
    layer = nn.Codebook(book)
    u, w, i = rng.normal(size=(2, 3, book.N)), rng.normal(size=book.size), rng.integers(book.size, size=(2, 2))
    U, W = torch.tensor(u, dtype=dtype), torch.tensor(w, dtype=dtype)
    for ours, theirs in [
        (layer(U), book.scores(u)),
        (layer(U[:0]), book.scores(u[:0])),
        (layer.combine(W), book.combine(w)),
        (layer.soft_cleanup(U, 0.5), book.soft_cleanup(u, 0.5)),
        (nn.bind(U, U[0, 0]), kc.bind(u, u[0, 0])),
        (nn.unbind(U, U[0, 0]), kc.unbind(u, u[0, 0])),
    ]:
        assert ours.dtype == dtype
        assert_allclose(ours, theirs, atol=2e-4 if dtype == torch.float32 else 1e-10)
    assert_allclose(layer.rows(i), book.rows(i), atol=1e-12)
    assert layer.cleanup(U).tolist() == book.cleanup(u).tolist()
    assert not list(layer.parameters())


def test_gradients(rng):
    def leaf(*shape):
        return torch.tensor(rng.normal(size=shape), requires_grad=True)

    golay = nn.Codebook(kc.codebook("golay", 3, size=20))
    assert torch.autograd.gradcheck(lambda u: golay.soft_cleanup(u, 0.7), leaf(2, 8))
    assert torch.autograd.gradcheck(lambda a, b: nn.unbind(nn.bind(a, b), a), (leaf(7), leaf(2, 7)))

    layer = nn.Codebook(kc.codebook("krop", 5), learn_angles=True)
    assert [name for name, _ in layer.named_parameters()] == ["thetas"]
    # gradcheck nudges the parameter in place
    assert torch.autograd.gradcheck(lambda _, u: layer(u) + layer.rows([3, 30]), (layer.thetas, leaf(2, 32)))


def test_angles_train_towards_a_hidden_codebook():
    hidden = nn.Codebook(kc.codebook(thetas=[0.3, 0.9, 0.5, 1.2]))
    layer = nn.Codebook(kc.codebook(thetas=[0.7] * 4), learn_angles=True)
    u = torch.tensor(kc.random_vectors(16, 16, seed=0))
    optimizer = torch.optim.SGD(layer.parameters(), 0.02)
    for _ in range(40):
        optimizer.zero_grad()
        (layer(u) - hidden(u)).square().sum().backward()
        optimizer.step()
    assert_allclose(layer.thetas.detach(), hidden.thetas, atol=1e-4)


@pytest.mark.parametrize(
    "book", [kc.codebook("golay", N=768, size=1000), kc.codebook("krop", 8)], ids=["golay", "krop"]
)
def test_a_fixed_codebook_stays_the_same_through_casts_averaging_and_state_dicts(book, rng):
    model = torch.nn.Sequential(torch.nn.Linear(2, book.N), nn.Codebook(book))
    rule = torch.optim.swa_utils.get_ema_multi_avg_fn(0.9)
    averaged = torch.optim.swa_utils.AveragedModel(model, multi_avg_fn=rule, use_buffers=True)
    for _ in range(5):
        averaged.update_parameters(model)
    layer, loaded = averaged.module[1].bfloat16().half().double(), nn.Codebook(book)
    older = {name: each.bfloat16() if name == "thetas" else each for name, each in layer.state_dict().items()}
    assert set(older) == ({"thetas"} if book.name == "krop" else {"thetas", "signs", "columns", "column_signs"})
    loaded.load_state_dict(older)
    u = rng.normal(size=(3, book.N))
    for each in (layer, loaded):
        assert_allclose(each(torch.tensor(u)), book.scores(u), atol=1e-12)
    with pytest.raises(RuntimeError, match=r"(?s)Unexpected.*other.*size mismatch"):
        loaded.load_state_dict(older | {"thetas": torch.ones(3), "other": torch.ones(1)})


@pytest.mark.parametrize("learn_angles", [False, True])
def test_it_is_made_on_the_default_device(learn_angles):
    book = kc.codebook("krop", 4) if learn_angles else kc.codebook("golay", N=12)
    with torch.device("meta"):
        layer = nn.Codebook(book, learn_angles)
    assert layer(torch.ones(book.N, device="meta")).is_meta
    layer.to_empty(device="cpu").load_state_dict(nn.Codebook(book, learn_angles).state_dict())
    assert_allclose(layer.rows(3).detach(), book.rows(3), atol=1e-12)


def test_it_follows_state_dict_dtype_device_and_subclasses():
    class Tagged(torch.Tensor):  # as torchhd's are
        pass

    layer, other = (nn.Codebook(kc.codebook("golay", 4, size=40, seed=seed)) for seed in (0, 1))
    other.load_state_dict(layer.state_dict())
    assert torch.equal(other.rows(39), layer.rows(39))
    assert layer.cleanup(layer.rows(39).as_subclass(Tagged)) == 39
    assert layer.to(torch.bfloat16)(layer.rows(39)).dtype == torch.bfloat16
    assert layer.to("meta").soft_cleanup(layer.rows([1, 2])).is_meta


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nn.Codebook(kc.codebook("normal", 2)), "krop, sylvester or golay"),
        (lambda: nn.Codebook(BOOKS[3], learn_angles=True), "fixed"),
        (lambda: nn.Codebook(BOOKS[0])(torch.ones(3)), "length 2"),
        (lambda: nn.Codebook(BOOKS[0])(np.ones(2)), "must be a tensor"),
        (lambda: nn.Codebook(BOOKS[0]).rows(2), "0 to 1"),
        (lambda: nn.Codebook(BOOKS[0]).soft_cleanup(torch.ones(2), 0), "above 0"),
        (lambda: nn.bind(torch.ones(2, 4), torch.ones(3, 4)), "do not match"),
        (lambda: BOOKS[0].cleanup(torch.ones(2, requires_grad=True)), "kropcore.nn"),
        (lambda: kc.bundle([torch.ones(2, requires_grad=True)] * 2), "kropcore.nn"),
    ],
)
def test_a_fault_is_named(call, message):
    with pytest.raises(kc.ParameterError, match=message):
        call()


def test_an_empty_batch_binds_and_a_temperature_per_row_is_refused():
    assert nn.bind(torch.ones(0, 8), torch.ones(8)).shape == (0, 8)
    layer = nn.Codebook(kc.codebook("golay", 3))
    assert layer.soft_cleanup(torch.ones(8, 8), torch.ones(8, 1)).shape == (8, 8)
    with pytest.raises(kc.ShapeError, match="temperature has shape"):
        layer.soft_cleanup(torch.ones(8, 8), torch.ones(8))


@pytest.mark.parametrize("N", [7, 8])
@pytest.mark.parametrize("fractional", [False, True])
def test_unitary_is_the_engines_and_has_gradients(N, fractional, rng):
    x = torch.tensor(rng.normal(size=(2, N)), requires_grad=True)
    assert np.allclose(nn.unitary(x, fractional=fractional).detach(), kc.unitary(x.detach(), fractional=fractional))
    assert torch.autograd.gradcheck(lambda each: nn.unitary(each, fractional=fractional), [x])
    zeros = torch.zeros(N, requires_grad=True)
    nn.unitary(zeros)[1].backward()
    assert zeros.grad.isfinite().all()
