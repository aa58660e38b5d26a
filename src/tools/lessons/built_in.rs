//! The lessons that are built in.

macro_rules! demos {
    ($($name:literal)*) => {
        /// Each one's name and text, in an order for a course.
        pub const DEMOS: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../../demos/", $name, ".demo"))),)*];
    };
}

demos! { "buttons" "capture" "eta" "booleans" "church" "wadsworth" "order" "recursion" "calculus" "law" "tour" }

pub const TUTOR: &str = include_str!("../../../demos/tutor.demo");
