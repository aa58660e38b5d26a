//! The manual's text, for the help on screen.

macro_rules! manual {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../docs/", $name, ".md"))),)*] };
}

/// The chapters that are for someone at the screen.
pub const CHAPTERS: &[(&str, &str)] = manual! {
    "screen" "calculus" "language" "notations" "workbooks" "numerals" "views" "export" "files" "layouts" "demos"
    "course" "specifications" "generated" "elsa" "lci" "delta" "alce"
};
