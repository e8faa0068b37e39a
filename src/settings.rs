//! Named settings: the one source of defaults, help and validation for attributes, flags and TOML.

use std::collections::BTreeSet;
use std::fmt::Display;
use thiserror::Error;

/// A value that cannot be used. The message gives the cause and the remedy.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct InvalidValue(String);

impl InvalidValue {
    /// Wraps a message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

/// Why a configuration was refused.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConfigError {
    /// No setting has this name.
    #[error("unknown setting '{name}'; the settings are {known}")]
    Unknown {
        /// The name that was asked for.
        name: String,
        /// The names that exist.
        known: String,
    },
    /// A setting's value is wrong, by itself or beside another setting.
    #[error("{name}: {cause}")]
    Invalid {
        /// The setting to change.
        name: &'static str,
        /// What is wrong with it.
        cause: InvalidValue,
    },
}

impl ConfigError {
    pub(crate) fn invalid(name: &'static str, message: impl Into<String>) -> Self {
        let cause = InvalidValue::new(message);
        Self::Invalid { name, cause }
    }
}

/// The type of a setting, which picks its ns-3 attribute class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A span of time.
    Time,
    /// True or false.
    Bool,
    /// A whole number, zero or more.
    Whole,
    /// A finite real number.
    Real,
    /// A word or a spelling of its own.
    Text,
    /// A bit rate.
    Rate,
}

/// A type that a setting can have.
pub trait Value: Sized {
    /// Its kind.
    const KIND: Kind = Kind::Text;

    /// Reads the user's spelling.
    fn parse(text: &str) -> Result<Self, InvalidValue>;

    /// The spelling that [`Value::parse`] reads back.
    fn spell(&self) -> String;

    /// False for a placeholder such as `auto`, to which no range applies.
    fn is_set(&self) -> bool {
        true
    }
}

/// One named setting of the configuration `C`.
pub struct Setting<C> {
    /// The name, which is also the ns-3 attribute's.
    pub name: &'static str,
    /// Its type.
    pub kind: Kind,
    pub(crate) help_lines: &'static str,
    pub(crate) get: fn(&C) -> String,
    pub(crate) set: fn(&mut C, &str) -> Result<(), InvalidValue>,
    pub(crate) check: fn(&C) -> Result<(), InvalidValue>,
}

impl<C> Setting<C> {
    /// What the setting does, in a sentence or two.
    pub fn help(&self) -> &'static str {
        self.help_lines.trim()
    }

    /// Its value in `config`.
    pub fn value(&self, config: &C) -> String {
        (self.get)(config)
    }

    fn blame(&self, cause: InvalidValue) -> ConfigError {
        let name = self.name;
        ConfigError::Invalid { name, cause }
    }
}

/// A configuration whose fields can be listed, read and set by name.
pub trait Settings: Default + Clone + 'static {
    /// Every setting.
    fn all() -> &'static [Setting<Self>];

    /// Checks the rules that tie settings together. Advice that is not followed comes back as
    /// warnings.
    fn check_together(&self) -> Result<Vec<String>, ConfigError>;

    /// Checks each setting's range and then [`Settings::check_together`].
    fn validate(&self) -> Result<Vec<String>, ConfigError> {
        for setting in Self::all() {
            (setting.check)(self).map_err(|cause| setting.blame(cause))?;
        }
        self.check_together()
    }

    /// Sets one setting from its spelling. On an error nothing changes.
    fn set(&mut self, name: &str, text: &str) -> Result<(), ConfigError> {
        let setting = find::<Self>(name)?;
        let mut changed = self.clone();
        (setting.set)(&mut changed, text)
            .and_then(|()| (setting.check)(&changed))
            .map_err(|cause| setting.blame(cause))?;
        changed.note_given(setting.name);
        *self = changed;
        Ok(())
    }

    /// Hears of each setting that [`Settings::set`] has set, even to its default.
    fn note_given(&mut self, _name: &'static str) {}

    /// The spelling of one setting's value.
    fn get(&self, name: &str) -> Result<String, ConfigError> {
        Ok(find::<Self>(name)?.value(self))
    }
}

/// The settings that were set by name. Two configurations are equal if their values are, so this
/// takes no part in that.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given(pub(crate) BTreeSet<&'static str>);

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn find<C: Settings>(name: &str) -> Result<&'static Setting<C>, ConfigError> {
    let all = C::all();
    all.iter().find(|s| s.name == name).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|s| s.name).collect();
        ConfigError::Unknown {
            name: name.to_owned(),
            known: names.join(", "),
        }
    })
}

/// Declares a configuration struct with its `Default` and its table `SETTINGS`. Each field reads
/// `"Name" field: Type = default, in RANGE;` (the range is optional), and its doc comment is its help.
/// `with field: Type` after the struct adds a field that is no setting.
macro_rules! define_settings {
    (
        $(#[$meta:meta])*
        $visibility:vis struct $config:ident {
            $(
                $(#[doc = $help:literal])+
                $name:literal $field:ident: $type:ty = $default:expr $(, in $range:expr)?;
            )+
        }
        $(with $extra:ident: $extra_type:ty)?
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        $visibility struct $config {
            $($(#[doc = $help])+ $visibility $field: $type,)+
            $(pub(crate) $extra: $extra_type,)?
        }

        impl Default for $config {
            fn default() -> Self {
                Self { $($field: $default,)+ $($extra: Default::default(),)? }
            }
        }

        const SETTINGS: &[$crate::settings::Setting<$config>] = &[$(
            $crate::settings::Setting {
                name: $name,
                kind: <$type as $crate::settings::Value>::KIND,
                help_lines: concat!($($help),+),
                get: |config| $crate::settings::Value::spell(&config.$field),
                set: |config, text| {
                    config.$field = $crate::settings::Value::parse(text)?;
                    Ok(())
                },
                check: |config| {
                    $($crate::settings::check_range(&config.$field, &$range)?;)?
                    // A field set directly must pass what its spelling would have to.
                    let spelling = $crate::settings::Value::spell(&config.$field);
                    <$type as $crate::settings::Value>::parse(&spelling).map(drop)
                },
            },
        )+];
    };
}
pub(crate) use define_settings;

/// Refuses a value outside `range`.
pub(crate) fn check_range<T: Value + PartialOrd>(
    value: &T,
    range: &std::ops::RangeInclusive<T>,
) -> Result<(), InvalidValue> {
    if !value.is_set() || range.contains(value) {
        return Ok(());
    }
    Err(InvalidValue::new(format!(
        "{} is out of range; use {} to {}",
        value.spell(),
        range.start().spell(),
        range.end().spell()
    )))
}

/// Looks `text` up among `choices`, ignoring case, hyphens and underscores, so that ns-3's
/// `ShortestPath` and a flag's `shortest-path` are one name.
pub(crate) fn choose<T: Copy + Display>(text: &str, choices: &[T]) -> Result<T, InvalidValue> {
    let fold = |name: &str| name.trim().replace(['-', '_'], "").to_lowercase();
    let wanted = fold(text);
    let found = choices.iter().find(|c| fold(&c.to_string()) == wanted);
    found.copied().ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(T::to_string).collect();
        InvalidValue::new(format!("unknown name '{text}'; use {}", names.join(", ")))
    })
}

/// Declares an enum of named choices, with `ALL`, `Display`, `FromStr` and [`Value`].
macro_rules! define_choice {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $choice:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        $visibility enum $choice {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $choice {
            /// Every choice.
            $visibility const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name as users write it.
            $visibility const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::settings::InvalidValue;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::settings::choose(text, Self::ALL)
            }
        }

        $crate::settings::text_value!($choice);
    };
}
pub(crate) use define_choice;

/// Implements [`Value`] through a type's `FromStr` and `Display`.
macro_rules! text_value {
    ($type:ty) => {
        impl $crate::settings::Value for $type {
            fn parse(text: &str) -> Result<Self, $crate::settings::InvalidValue> {
                text.parse()
            }

            fn spell(&self) -> String {
                self.to_string()
            }
        }
    };
}
pub(crate) use text_value;

impl Value for bool {
    const KIND: Kind = Kind::Bool;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        match text.trim() {
            "1" => Ok(true),
            "0" => Ok(false),
            word => choose(word, &[true, false]),
        }
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Value for u32 {
    const KIND: Kind = Kind::Whole;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        text.trim().parse().map_err(|_| {
            let limit = Self::MAX;
            InvalidValue::new(format!("'{text}' is not a whole number from 0 to {limit}"))
        })
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Value for f64 {
    const KIND: Kind = Kind::Real;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        let finite = text.trim().parse().ok().filter(|v: &f64| v.is_finite());
        finite.ok_or_else(|| InvalidValue::new(format!("'{text}' is not a finite number")))
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}
