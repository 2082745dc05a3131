//! The optional features. Generated code cannot see which are on, so it goes through two macros
//! that are defined to suit.

#[cfg(feature = "proptest")]
pub mod proptest;
#[cfg(feature = "serde")]
pub(crate) mod serialization;

pub use crate::{__if_proptest as if_proptest, __with_serde as with_serde};
#[cfg(feature = "proptest")]
pub use ::proptest as proptest_crate;
#[cfg(feature = "proptest")]
pub use proptest::Generate;
#[cfg(feature = "serde")]
pub use serde;

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($alias:ident $path:tt $($item:tt)*) => {
        use $crate::__private::serde as $alias;

        #[derive($crate::__private::serde::Serialize, $crate::__private::serde::Deserialize)]
        #[serde(crate = $path)]
        $($item)*
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($alias:ident $path:tt $($item:tt)*) => { $($item)* };
}

#[cfg(feature = "proptest")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_proptest {
    () => {};
    ($name:ident [$($generic:ident),*] |$choices:ident| $draw:expr) => {
        impl<$($generic: $crate::strategy::Generate),*> $crate::strategy::Generate for $name<$($generic),*> {
            fn generate($choices: &mut $crate::strategy::Choices<'_>) -> Self {
                $draw
            }
        }

        impl<$($generic: $crate::strategy::Generate),*> $crate::__private::proptest_crate::arbitrary::Arbitrary for $name<$($generic),*> {
            type Parameters = ();
            type Strategy = $crate::__private::proptest_crate::strategy::BoxedStrategy<Self>;

            fn arbitrary_with((): ()) -> Self::Strategy {
                $crate::strategy::generated()
            }
        }
    };
}

#[cfg(not(feature = "proptest"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_proptest {
    ($($ignored:tt)*) => {};
}
