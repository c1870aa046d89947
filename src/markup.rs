//! HTML that follows a signal. Most changes are to a few numbers, and leaving the elements around those alone
//! spares the browser most of its styling and layout.

use leptos::prelude::*;
use web_sys::Element;

/// A directive: `use:markup=html`. The HTML must be the app's own, with users' text escaped.
pub fn markup(element: Element, html: Memo<String>) {
    let effect = RenderEffect::new(move |before: Option<String>| {
        let html = html.get();
        if before.and_then(|before| reword(&element, &before, &html)).is_none() {
            element.set_inner_html(&html);
        }
        html
    });
    // Its owner keeps it running.
    StoredValue::new_local(effect);
}

/// Changes only the text between the tags. None if that is not enough.
fn reword(element: &Element, before: &str, after: &str) -> Option<()> {
    const SHOW_TEXT: u32 = 4;
    // Text and tags take turns, beginning with text.
    let [before, after] = [before, after].map(|html| html.split(['<', '>']).collect::<Vec<_>>());
    (before.len() == after.len()).then_some(())?;
    let (mut changes, mut passed) = (Vec::new(), 0);
    for (i, (old, new)) in before.into_iter().zip(after).enumerate() {
        let is_node = i % 2 == 0 && !old.is_empty();
        passed += usize::from(is_node);
        if old != new {
            (is_node && !new.is_empty()).then_some(())?;
            changes.push((std::mem::take(&mut passed), unescaped(old)?, unescaped(new)?));
        }
    }
    let texts = document().create_tree_walker_with_what_to_show(element, SHOW_TEXT).ok()?;
    for (onward, old, new) in changes {
        (0..onward).try_for_each(|_| texts.next_node().ok()?.map(drop))?;
        let node = texts.current_node();
        // A parser may drop or move text, and a translator may replace it.
        (node.node_value()? == old).then(|| node.set_node_value(Some(&new)))?;
    }
    Some(())
}

/// None for any entity but these.
fn unescaped(text: &str) -> Option<String> {
    let text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"");
    (!text.contains('&')).then_some(text)
}
