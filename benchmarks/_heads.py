"""From a model's outputs to one score for each label."""

import torch

import kropcore as kc
import kropcore.nn


class Head(torch.nn.Module):
    """Label i is row i of a codebook of N numbers. The kind "full" is no codebook: one output for each label."""

    def __init__(self, kind, N, labels, seed=0):
        super().__init__()
        self.N = labels if kind == "full" else N
        self.labels = labels
        self.layer = self.matrix = None
        if kind != "full":
            book = kc.codebook(kind, N.bit_length() - 1, size=max(labels, N), seed=seed, dtype="float32")
            if book.dense:
                self.matrix = torch.as_tensor(book.matrix()[:labels])
            else:
                self.layer = kropcore.nn.Codebook(book)

    def forward(self, outputs):
        if self.matrix is not None:
            return outputs @ self.matrix.T
        return self.layer(outputs)[..., : self.labels] if self.layer else outputs

    def encode(self, labels):
        """The sum of the rows of each example's labels."""
        if self.matrix is not None:
            return labels @ self.matrix
        if self.layer:
            return self.layer.combine(torch.nn.functional.pad(labels, (0, self.layer.size - self.labels)))
        return labels


def network(features, head, hidden=512):
    layers = [
        torch.nn.Linear(features, hidden),
        torch.nn.ReLU(),
        torch.nn.Dropout(0.5),
        torch.nn.Linear(hidden, head.N),
    ]
    return torch.nn.Sequential(*layers, head)
