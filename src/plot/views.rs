//! The ground as the sheet's `show` asks for it: contours, a surface or basins, with their overlays.

use leptos::prelude::*;
use switchback_figure::{Ground, Layers, Plot, Scene, Surface, SurfaceView};
use switchback_sheet::Panel;
use switchback_solver::Mark;

use super::basins::Charting;
use crate::model::Model;
use crate::widgets::derived;

#[derive(Clone, Copy)]
pub(super) struct Views {
    pub picture: Memo<Panel>,
    /// At most one of these two is there.
    pub flat: Memo<Option<Ground>>,
    pub surface: Memo<Option<SurfaceView>>,
    pub progress: RwSignal<Option<u32>>,
}

impl Views {
    pub fn new(model: Model, plot: Memo<Option<Plot>>) -> Views {
        let picture = Memo::new(move |_| {
            model.with_shown(|shown| shown.study.picture()).unwrap_or(Panel::Contours)
        });
        let layers = Memo::new(move |_| {
            model.with_shown(|shown| Layers::of(&shown.study)).unwrap_or_default()
        });
        let inputs = inputs(model, plot, picture);
        let charting = Charting::follow(model.pace, move || {
            let shown = (picture.get() == Panel::Basins).then(|| model.shown.get())??;
            Some((plot.get()?, shown.study.plans.get(model.replay.moment.get().run)?.clone()))
        });
        let flat = derived(move || {
            let Inputs { plot, backdrop, is_rough } = inputs.get()?;
            match picture.get() {
                Panel::Surface => None,
                Panel::Basins => Some(charting.map.read().ground(&plot, layers.get())),
                _ if is_rough => {
                    let is_strained = model.pace.is_strained.get();
                    let draw = if is_strained { Plot::blurred_ground } else { Plot::rough_ground };
                    Some(layers.get().over(&plot, draw(&plot, backdrop.as_ref())))
                }
                _ => Some(layers.get().over(&plot, plot.ground(backdrop.as_ref()))),
            }
        });
        let shape = derived(move || {
            let Inputs { plot, backdrop, is_rough } =
                (picture.get() == Panel::Surface).then(|| inputs.get())??;
            let build = if is_rough { Surface::rough } else { Surface::new };
            Some(build(&plot, backdrop.as_ref(), layers.get()))
        });
        let surface = derived(move || {
            let (shape, (camera, is_turning)) = (shape.get()?, model.camera.get());
            Some(shape.view(camera, is_turning))
        });
        Views { picture, flat, surface, progress: charting.progress }
    }

    pub fn is_surface(self) -> bool {
        self.picture.get() == Panel::Surface
    }

    pub fn show_ground(self, show: &dyn Fn(&Scene)) {
        self.flat.read().iter().for_each(|ground| show(&ground.scene));
        self.surface.read().iter().for_each(|view| show(&view.scene));
    }
}

/// What the ground is drawn from.
#[derive(Clone)]
struct Inputs {
    plot: Plot,
    backdrop: Option<Mark>,
    /// Whether a hand is changing it from frame to frame.
    is_rough: bool,
}

impl Inputs {
    fn shows_the_same(&self, other: &Inputs) -> bool {
        self.plot.shares_ground(self.backdrop.as_ref(), &other.plot, other.backdrop.as_ref())
    }
}

/// The ground is drawn again only when it would differ: not for a step, a hover or a new start.
fn inputs(model: Model, plot: Memo<Option<Plot>>, picture: Memo<Panel>) -> Memo<Option<Inputs>> {
    let gather = move |before: Option<&Option<Inputs>>| {
        let backdrop =
            model.with_shown(|shown| model.replay.moment.get().backdrop(&shown.traces))?;
        let backdrop = model.pricing.backdrop.get().or(backdrop);
        let is_wanted =
            picture.get() != Panel::Basins && model.inspector.probe.with(Option::is_none);
        let now =
            Inputs { plot: plot.get()?, backdrop: backdrop.filter(|_| is_wanted), is_rough: false };
        let is_drawn =
            before.into_iter().flatten().any(|old| !old.is_rough && old.shows_the_same(&now));
        let may_be_rough = picture.get() != Panel::Basins && model.pace.is_hurried.get();
        Some(Inputs { is_rough: may_be_rough && !is_drawn, ..now })
    };
    Memo::new_with_compare(gather, |old, new| match (old, new) {
        (Some(Some(old)), Some(Some(new))) => {
            old.is_rough != new.is_rough || !old.shows_the_same(new)
        }
        _ => true,
    })
}
