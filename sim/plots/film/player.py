"""A window that plays a film, with a pause button and a slider for the time."""

from matplotlib import pyplot
from matplotlib.backend_bases import Event, FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.widgets import Button, Slider

from sim.errors import InputError
from sim.plots.field_image import FieldImage
from sim.plots.film.timeline import timeline_of
from sim.plots.film.writer import FONT_SIZE, new_figure, set_stage
from sim.plots.style import PAPER, SURFACE, WATER, styled
from sim.results.result import Result
from sim.scenario.animation import Animation

CONTROLS = 0.5


class Player:
    def __init__(self, figure: Figure, result: Result, options: Animation) -> None:
        self._timeline = timeline = timeline_of(result, options)
        self._stage = stage = set_stage(figure, result, options, timeline.span, timeline.speed, CONTROLS)
        self.playing = True
        self._background = None
        self.button = Button(
            figure.add_axes((0.02, 0.012, 0.08, 0.05)), "Pause", color=WATER, hovercolor=PAPER, useblit=False
        )
        self.slider = Slider(
            figure.add_axes((0.13, 0.017, 0.83, 0.04)),
            "",
            *timeline.span,
            valinit=timeline.span[0],
            color=SURFACE,
            initcolor="none",
        )
        self.slider.valtext.set_visible(False)
        self.slider.drawon = False
        self.slider.on_changed(self._show)
        self.button.on_clicked(self.toggle)
        self._moving = [*stage.moving, self.slider.ax]
        for artist in self._moving:
            artist.set_animated(True)
        figure.canvas.mpl_connect("draw_event", self._keep_background)
        figure.canvas.mpl_connect("key_press_event", lambda event: self.toggle() if event.key == " " else None)
        self.timer = figure.canvas.new_timer(round(1000 / timeline.fps))
        self.timer.add_callback(self.advance)

    def toggle(self, _: Event | None = None) -> None:
        self.playing = not self.playing
        self.button.label.set_text("Pause" if self.playing else "Play")
        self._stage.figure.canvas.draw_idle()

    def advance(self) -> None:
        if self.playing and not self.slider.drag_active:
            (start, end) = self._timeline.span
            timeline = self._timeline
            self.slider.set_val(start + (self.slider.val - start + timeline.speed / timeline.fps) % (end - start))

    def _keep_background(self, _: Event) -> None:
        figure = self._stage.figure
        self._background = figure.canvas.copy_from_bbox(figure.bbox)  # type: ignore[attr-defined]
        self._draw(self.slider.val)

    def _show(self, time: float) -> None:
        if self._background is not None:
            canvas = self._stage.figure.canvas
            canvas.restore_region(self._background)
            self._draw(time)
            canvas.blit()

    def _draw(self, time: float) -> None:
        self._stage.show(time)
        renderer = self._stage.figure.canvas.get_renderer()  # type: ignore[attr-defined]
        for artist in self._moving:
            artist.draw_quickly(renderer) if isinstance(artist, FieldImage) else artist.draw(renderer)


def play(result: Result, options: Animation) -> None:
    with styled(options.theme, FONT_SIZE):
        model = new_figure(options)
        figure = pyplot.figure(result.name, tuple(model.get_size_inches()), model.dpi, layout="none")
        try:
            canvas: FigureCanvasBase = figure.canvas
            if not (canvas.required_interactive_framework and canvas.supports_blit):
                raise InputError(
                    "There is no screen, or Python has no Tk or Qt, to open a window with. Write a film instead."
                )
            player = Player(figure, result, options)
            player.timer.start()
            pyplot.show()
        finally:
            pyplot.close(figure)
