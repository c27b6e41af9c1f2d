"""A window that plays a film, with a pause button and a slider for the time."""

from matplotlib import pyplot
from matplotlib.backend_bases import Event, FigureCanvasBase, KeyEvent
from matplotlib.figure import Figure
from matplotlib.widgets import Button, Slider

from sim.errors import InputError
from sim.plots.field_image import FieldImage
from sim.plots.film.timeline import timeline_of
from sim.plots.film.writer import FONT_SIZE, new_figure, set_stage
from sim.plots.style import styled
from sim.results.result import Result
from sim.scenario.animation import Animation

CONTROLS_HEIGHT = 0.5  # inches


class Player:
    def __init__(self, figure: Figure, result: Result, options: Animation) -> None:
        timeline = timeline_of(result, options)
        stage = set_stage(figure, result, options, timeline.span, timeline.speed, CONTROLS_HEIGHT)
        colours = stage.colours
        self._timeline = timeline
        self._stage = stage
        self.playing = True
        self._background = None
        button_axes = figure.add_axes((0.02, 0.012, 0.08, 0.05))
        self.button = Button(button_axes, "Pause", color=colours.water, hovercolor=colours.paper, useblit=False)
        self.slider = Slider(
            figure.add_axes((0.13, 0.017, 0.83, 0.04)),
            "",
            *timeline.span,
            valinit=timeline.span[0],
            color=colours.surface,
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
        figure.canvas.mpl_connect("key_press_event", self._on_key)
        self.timer = figure.canvas.new_timer(round(1000 / timeline.fps))
        self.timer.add_callback(self.advance)

    def toggle(self, _: Event | None = None) -> None:
        self.playing = not self.playing
        self.button.label.set_text("Pause" if self.playing else "Play")
        self._stage.figure.canvas.draw_idle()

    def _on_key(self, event: KeyEvent) -> None:
        if event.key == " ":
            self.toggle()

    def advance(self) -> None:
        """Moves on by one frame, and wraps round at the end of the film."""
        if self.playing and not self.slider.drag_active:
            start, end = self._timeline.span
            step = self._timeline.speed / self._timeline.fps
            self.slider.set_val(start + (self.slider.val - start + step) % (end - start))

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
            # A window can be resized, and only an image adapts its quick drawing to a new size.
            if isinstance(artist, FieldImage):
                artist.draw_quickly(renderer)
            else:
                artist.draw(renderer)


def play(result: Result, options: Animation) -> None:
    with styled(options.theme, FONT_SIZE):
        template = new_figure(options)
        figure = pyplot.figure(result.name, tuple(template.get_size_inches()), template.dpi, layout="none")
        try:
            canvas: FigureCanvasBase = figure.canvas
            if not (canvas.required_interactive_framework and canvas.supports_blit):
                raise InputError(
                    "Cannot open a window: there is no screen, or Python has neither Tk nor Qt. Write a film instead."
                )
            player = Player(figure, result, options)
            player.timer.start()
            pyplot.show()
        finally:
            pyplot.close(figure)
