//! The lessons that are built in.

macro_rules! course {
    ($($name:literal)*) => {
        /// Each one's name and text, in the order of the course: every lecture is followed by its sheet of exercises.
        pub const DEMOS: &[(&str, &str)] = &[
            ("tour", include_str!("../../../demos/tour.demo")),
            $(
                ($name, include_str!(concat!("../../../demos/", $name, ".demo"))),
                (concat!($name, "-sheet"), include_str!(concat!("../../../demos/", $name, "-sheet.demo"))),
            )*
        ];
    };
}

course! {
    "buttons" "capture" "eta" "order" "booleans" "church" "lists" "wadsworth" "recursion"
    "combinators" "de-bruijn" "types" "calculus" "law"
}

pub const TUTOR: &str = include_str!("../../../demos/tutor.demo");
