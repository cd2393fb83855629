//! One flag for each quantity that a sweep computes on request.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use hilbert_galton::sweep::OptionalQuantity;

/// The names of the quantities whose flags were given.
pub struct QuantityFlags(pub Vec<String>);

impl Args for QuantityFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |quantity: &OptionalQuantity| {
            Arg::new(quantity.name)
                .long(&*quantity.name.replace('_', "-").leak())
                .help(format!("Also give {} at each point", quantity.description))
                .action(ArgAction::SetTrue)
        };
        command.args(OptionalQuantity::ALL.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for QuantityFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let names = OptionalQuantity::ALL.iter().map(|quantity| quantity.name);
        let given = names.filter(|name| matches.get_flag(name));
        Ok(Self(given.map(String::from).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
