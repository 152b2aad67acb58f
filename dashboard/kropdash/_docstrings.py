"""The text of the parameters that the views share, and of those that the plot functions share."""

from kropcore.support import SharedDocs

view_docs = SharedDocs(
    {
        "settings": (
            "Settings",
            "The state to show. Views that get the same object move together. By default it gets one of its own.",
        ),
        "lessons": ("str or path-like", "A folder of your own lessons for the tour, as `krop lessons` writes it."),
        "values": ("", "Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all."),
        "path": ("str or path-like", "The file to write."),
        "timeout": ("float", "The most seconds to wait for the results. By default there is no limit."),
    }
)

plot_docs = SharedDocs(
    {
        "title": ("str", "The title above the plot."),
        "height": ("int", "The height in pixels."),
        "span": ("iterable of int", "Values that the x axis covers, even if the data do not reach them."),
        "emphasis": ("str", "The name of a series to draw in bold, as the legend has it."),
        "leave_out": ("collection of str", "Series not to draw, each by the first word of its name in the legend."),
        "steps": ("int", "The x axis reaches at least this step."),
        "step": ("int", "The last step to show, from 0 to K."),
        "mark": ("int", "A step at which to draw a vertical line."),
    }
)
