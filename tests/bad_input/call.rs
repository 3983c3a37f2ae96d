//! One valid call of a function, and the checks that follow from the kinds of its arguments.

use skewrank::ffi::*;

use crate::support::last_error;
use crate::{allocator, header};

#[derive(Clone)]
pub enum Argument {
    /// A handle or an array that is needed.
    Needed(usize),
    /// The same, and one from another ring.
    OfRing(usize, usize),
    /// Bytes that may have any value.
    Raw(Vec<u8>),
    /// Scalars or elements.
    Checked(Vec<u8>),
    /// The length of a buffer, or the count of an array.
    Length(usize),
    Capacity,
    /// A size, an index or a constant, for which the largest value is wrong.
    Number(usize),
    /// Any value is right.
    Free(usize),
    Out,
    OptionalOut,
    /// So many new handles, and their destructor.
    New(usize, fn(usize)),
}
pub use Argument::*;

const ROOM: usize = 512;
const UNTOUCHED: u8 = 0xA5;

impl Argument {
    /// Wrong values, each with the statuses that fit. `garbage` is the address of many 0xFF bytes.
    fn wrong_values(&self, garbage: usize) -> Vec<(usize, &'static [skr_status])> {
        let null = (0, &[SKR_ERR_NULL][..]);
        let (argument, buffer) = (&[SKR_ERR_ARGUMENT][..], &[SKR_ERR_BUFFER][..]);
        let too_long = &[SKR_ERR_BUFFER, SKR_ERR_LIMIT][..];
        match *self {
            Needed(_) | Raw(_) | Out | New(..) => vec![null],
            OfRing(_, foreign) => vec![null, (foreign, argument)],
            Checked(_) => vec![null, (garbage, argument)],
            Length(len) => vec![(len + 1, buffer), (usize::MAX, too_long), (len << 40, too_long)],
            Capacity => vec![(1, buffer), (usize::MAX, buffer)],
            Number(_) => vec![(usize::MAX, &[SKR_ERR_ARGUMENT, SKR_ERR_LIMIT])],
            Free(_) | OptionalOut => vec![],
        }
    }
}

pub type Names = Vec<&'static str>;

/// The handles that calls can change.
#[derive(Clone, Copy)]
pub struct State<'a> {
    /// Runs before each call, so that a call that uses something up can be repeated.
    pub restore: &'a dyn Fn(),
    /// Shows their contents, which a refusal must leave as they were.
    pub show: &'a dyn Fn() -> String,
}

pub const STATELESS: State = State { restore: &|| (), show: &String::new };

pub struct Call<'a> {
    pub name: &'static str,
    pub arguments: Vec<Argument>,
    pub invoke: fn(&[usize]) -> skr_status,
    pub state: State<'a>,
}

impl Call<'_> {
    /// Makes every check, and gives the function's name.
    pub fn check(&self) -> &'static str {
        let declared = header::functions(&header::committed());
        let (_, parameters) = declared.iter().find(|(name, _)| name == self.name).unwrap();
        // First, so that a decoder's scratch memory has grown and does not look like a leak.
        self.check_valid_calls();
        let allocations = self.check_without_memory();
        assert!(allocations > 0 || !self.name.contains("_new"));
        self.check_refusals(parameters);
        self.name
    }

    fn state_before(&self) -> String {
        (self.state.restore)();
        (self.state.show)()
    }

    /// Makes the call with each output in a buffer of its own, after `change` has had its say.
    fn run(
        &self,
        change: impl FnOnce(&mut [usize], &mut [[u8; ROOM]]),
    ) -> (skr_status, Vec<[u8; ROOM]>) {
        let mut buffers = vec![[UNTOUCHED; ROOM]; self.arguments.len()];
        let value = |(argument, buffer): (&Argument, &mut [u8; ROOM])| match argument {
            Needed(value) | OfRing(value, _) | Length(value) | Number(value) | Free(value) => {
                *value
            }
            Raw(bytes) | Checked(bytes) => bytes.as_ptr() as usize,
            Capacity => ROOM,
            Out | OptionalOut | New(..) => buffer.as_mut_ptr() as usize,
        };
        let mut values: Vec<_> = self.arguments.iter().zip(&mut buffers).map(value).collect();
        (self.state.restore)();
        change(&mut values, &mut buffers);
        let status = (self.invoke)(&values);
        allocator::ALLOWANCE.set(usize::MAX);
        (status, buffers)
    }

    fn free_results(&self, buffers: &[[u8; ROOM]]) {
        for (argument, buffer) in self.arguments.iter().zip(buffers) {
            if let New(count, free) = *argument {
                let handles = &buffer.as_chunks().0[..count];
                handles.iter().for_each(|&handle| free(usize::from_ne_bytes(handle)));
            }
        }
    }

    /// Gives how many allocations the call makes.
    fn check_without_memory(&self) -> usize {
        let before = self.state_before();
        allocator::SMALLEST_TO_FAIL.set(0);
        let succeeds = |&allowance: &usize| {
            let held = allocator::BYTES_HELD.get();
            let (status, buffers) = self.run(|_, _| allocator::ALLOWANCE.set(allowance));
            self.free_results(&buffers);
            let is_clean = buffers.as_flattened().iter().all(|byte| [0, UNTOUCHED].contains(byte));
            drop(buffers);
            if status != SKR_OK {
                assert!(status == SKR_ERR_MEMORY && is_clean, "{}: {status}", self.name);
                assert_eq!(allocator::BYTES_HELD.get(), held, "{} leaks", self.name);
                assert_eq!((self.state.show)(), before, "{}", self.name);
            }
            status == SKR_OK
        };
        (0..).find(succeeds).unwrap()
    }

    fn check_refusals(&self, parameters: &[String]) {
        let (garbage, before) = ([0xFF_u8; ROOM], self.state_before());
        for (index, (argument, parameter)) in self.arguments.iter().zip(parameters).enumerate() {
            for (wrong, statuses) in argument.wrong_values(garbage.as_ptr() as usize) {
                let held = allocator::BYTES_HELD.get();
                let (status, buffers) = self.run(|values, _| values[index] = wrong);
                let message = last_error();
                // With no memory for the message, the status is the same or says that.
                let (starved, _) = self.run(|values, _| {
                    values[index] = wrong;
                    allocator::ALLOWANCE.set(0);
                });
                assert!([status, SKR_ERR_MEMORY].contains(&starved), "{}", self.name);
                let context = format!("{}, {parameter} = {wrong}: {status}, {message}", self.name);
                let subject = ["_len", "_count", "_capacity"]
                    .iter()
                    .fold(&parameter[..], |name, end| name.trim_end_matches(end));
                let words =
                    || message.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
                assert!(statuses.contains(&status), "{context}");
                assert!(words().any(|word| word == parameter || word == subject), "{context}");
                assert_eq!((self.state.show)(), before, "{context}");

                for (at, (argument, buffer)) in self.arguments.iter().zip(buffers).enumerate() {
                    // New handles become NULL, unless their number is not known.
                    let cleared = match *argument {
                        New(count, _)
                            if at != index
                                && (count == 1
                                    || !["depth", "list_size", "k"].contains(&subject)) =>
                        {
                            count
                        }
                        _ => 0,
                    };
                    let (handles, rest) = buffer.split_at(cleared * size_of::<usize>());
                    assert!(
                        handles.iter().all(|&byte| byte == 0)
                            && rest.iter().all(|&byte| byte == UNTOUCHED),
                        "{context}"
                    );
                }
                drop((message, context));
                assert_eq!(allocator::BYTES_HELD.get(), held, "{} leaks", self.name);
            }
        }
    }

    fn check_valid_calls(&self) {
        let (status, expected) = self.run(|_, _| ());
        assert_eq!(status, SKR_OK, "{}: {}", self.name, last_error());
        self.free_results(&expected);
        let Some(out) = self.arguments.iter().position(|argument| matches!(argument, Out)) else {
            return;
        };
        let written = expected[out].iter().rposition(|&byte| byte != UNTOUCHED).unwrap() + 1;
        for (index, argument) in self.arguments.iter().enumerate() {
            let (Raw(bytes) | Checked(bytes)) = argument else { continue };
            for offset in [0, 1] {
                let (status, buffers) = self.run(|values, buffers| {
                    buffers[out][offset..][..bytes.len()].copy_from_slice(bytes);
                    values[out] = buffers[out].as_mut_ptr() as usize;
                    values[index] = values[out] + offset;
                });
                assert!(
                    status == SKR_OK && buffers[out][..written] == expected[out][..written],
                    "{} in place",
                    self.name
                );
            }
        }
    }
}

/// Checks calls that are described in the syntax of making them, and gives their names.
macro_rules! check {
    ($state:expr; $($function:ident($($argument:expr),*);)*) => {
        vec![$(Call {
            name: stringify!($function),
            arguments: vec![$($argument),*],
            invoke: |values| {
                let mut values = values.iter();
                unsafe { $function($({ stringify!($argument); *values.next().unwrap() as _ }),*) }
            },
            state: $state,
        }.check()),*]
    };
}

macro_rules! new {
    ($free:ident $(* $count:literal)?) => {
        New(1 $(* $count)?, |handle| unsafe { $free(handle as _) })
    };
}

pub fn needed<T>(pointer: *const T) -> Argument {
    Needed(pointer as usize)
}

pub fn of_ring<T>(own: *const T, foreign: *const T) -> Argument {
    OfRing(own as usize, foreign as usize)
}
