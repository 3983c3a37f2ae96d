//! Every function in the header, with each of its arguments wrong in turn.
//!
//! A function is described by one valid call and the kind of each argument. From the kind follow
//! the wrong values to try and the status that each must get. The message must name the parameter,
//! and nothing may change or leak. The same call is then made with its buffers overlapping, and
//! with each of its allocations failing in turn.

#[path = "support/allocator.rs"]
mod allocator;
#[path = "support/header.rs"]
mod header;
mod support;

use std::ffi::CStr;
use std::ptr::{null, null_mut};

use skewrank::ffi::*;
use support::algebra::Field;
use support::codes::{Gabidulin, MODELS, Mv};
use support::gx::Gx;
use support::inbox::{FIRST, Stream};
use support::last_error;
use support::lrs::Lrs;
use support::packets::Codec;

#[derive(Clone)]
enum Argument {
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
use Argument::*;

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

struct Call<'a> {
    name: &'static str,
    arguments: Vec<Argument>,
    invoke: fn(&[usize]) -> skr_status,
    /// Shows the contents of the handles that calls can change.
    state: &'a dyn Fn() -> String,
}

impl Call<'_> {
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
        let before = (self.state)();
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
                assert_eq!((self.state)(), before, "{}", self.name);
            }
            status == SKR_OK
        };
        (0..).find(succeeds).unwrap()
    }

    fn check_refusals(&self, parameters: &[String]) {
        let (garbage, before) = ([0xFF_u8; ROOM], (self.state)());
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
                assert_eq!((self.state)(), before, "{context}");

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

/// Describes calls in the syntax of making them.
macro_rules! calls {
    ($state:expr; $($function:ident($($argument:expr),*);)*) => {
        vec![$(Call {
            name: stringify!($function),
            arguments: vec![$($argument),*],
            invoke: |values| {
                let mut values = values.iter();
                unsafe { $function($({ stringify!($argument); *values.next().unwrap() as _ }),*) }
            },
            state: $state,
        }),*]
    };
}

macro_rules! new {
    ($free:ident $(* $count:literal)?) => {
        New(1 $(* $count)?, |handle| unsafe { $free(handle as _) })
    };
}

/// Calls each with NULL, and gives the names.
macro_rules! given_null {
    ($($function:ident $(== $expected:literal)?),*) => {
        [$({
            let _result = unsafe { $function(null_mut::<u8>() as _) };
            $(assert_eq!(_result, $expected, stringify!($function));)?
            stringify!($function)
        }),*]
    };
}

fn needed<T>(pointer: *const T) -> Argument {
    Needed(pointer as usize)
}

fn of_ring<T>(own: *const T, foreign: *const T) -> Argument {
    OfRing(own as usize, foreign as usize)
}

/// Always as the first of a generation, so that the call can be repeated.
unsafe fn skr_sender_add(
    sender: *mut skr_sender,
    datagram: *const u8,
    datagram_len: usize,
    payload: *mut u8,
    payload_len: usize,
    used: *mut usize,
) -> skr_status {
    unsafe {
        skr_sender_start(sender, 0);
        skewrank::ffi::skr_sender_add(sender, datagram, datagram_len, payload, payload_len, used)
    }
}

#[test]
fn every_function_refuses_every_wrong_argument_and_works_in_place() {
    // GF(3^4), whose elements take four bytes. The twin is another handle for the same ring.
    let (field, modulus) = (Field::new(3, 4).unwrap(), Field::new(3, 4).unwrap().modulus());
    let twin = Field::with_modulus(3, 0, &modulus).unwrap().ring(1);
    let (ring, alien) = (field.ring(1), field.ring(3));
    let coefficients = [field.one(), field.one(), field.one()].concat();
    let [own, same, other] =
        [&ring, &twin, &alien].map(|ring| ring.polys(&vec![coefficients.clone(); 3]));
    let mixed = [own.1[0], other.1[1], own.1[2]];
    let diagonal = [vec![coefficients.clone(), vec![]], vec![vec![], field.one()]];
    let [matrix, twin_matrix, alien_matrix] =
        [&ring, &twin, &alien].map(|ring| ring.matrix(&diagonal));
    let (weights, dimensions) = ([0i32; 3], [2usize]);
    let code = Gabidulin::new(&ring, 4, &dimensions, &[]).unwrap();
    let (decoder, mv) = (code.decoder(MODELS[0]), Mv::new(&field, 2, 2, 2, &[]).unwrap());
    let (word, packets) = (code.encode(&field.random(1, 2)), mv.encode(&[1, 2]));
    let gx = Gx::new(&field, [2, 1, 2], Some((2, 1, &[]))).unwrap();
    let (in_subspace, g_code, g_decoder) =
        (gx.message(&[1, 2]), || needed(gx.handle.0), || needed(gx.decoder.0));
    let gx_word = || Checked(gx.encode(&in_subspace).unwrap());
    let normal = support::algebra::written(4, |out, len| unsafe {
        skr_mv_normal_element(mv.handle.0, out, len)
    });
    // Y − (2 + x), which has a root.
    let with_root = ring.polys(&[vec![1, 0, 0, 0, 2, 0, 0, 0], field.one(), vec![]]);
    let codec = Codec::new(SKR_NETWORK_GF256_11D, 2, 1, 9).unwrap();
    let (payloads, mut receiver) = (codec.encode(b"data"), codec.receiver());
    (0..2).for_each(|index| receiver.add_source(index, &payloads[9 * index..][..9]));
    receiver.decode().unwrap();

    let roomy = Codec::new(SKR_NETWORK_GF256_11D, 9, 1, 30).unwrap();
    let (sender, mut inbox) = (roomy.sender(), roomy.datagram_receiver());
    let mut source = roomy.sender();
    (0..3).for_each(|index| inbox.add_source(index, source.add(b"datagram").unwrap().0));
    let unused = codec.receiver();
    let stream = Stream::new(Codec::new(SKR_NETWORK_GF256_11D, 9, 1, 30).unwrap(), 2);
    let (mut source, many) = (roomy.sender(), || needed(stream.inbox.0));
    source.start(FIRST);
    for index in 0..3 {
        let payload = source.add(b"datagram").unwrap().0;
        support::ok(unsafe {
            skr_inbox_add_source(stream.inbox.0, FIRST, 99, index, payload.as_ptr(), payload.len())
        });
    }
    let (blocks, none, ones) = ([2usize, 2], [0usize; 2], [1usize, 0]);
    let lrs = Lrs::new(&ring, &blocks, &[1], [&[], &[]]).unwrap();
    let (lrs_decoder, [representatives, lrs_points]) = (lrs.decoder(MODELS[0]), lrs.choices(4));
    let (l, l_decoder) = (|| needed(lrs.handle.0), || needed(lrs_decoder.handle.0));
    let (l_word, shots) =
        (|| Checked(lrs.encode(&field.one())), || Checked(lrs.packets(&field.one())));
    let guarded = Codec::guarded(SKR_NETWORK_GF256_11D, 2, 1, 20, 4).unwrap();
    let [front, back] = support::combinations::protect(&[1, 2], 5).unwrap();
    let counting = guarded.receiver();
    let receiver_handle = receiver.handle.0;
    let receiver = std::cell::RefCell::new(receiver);
    let state = || {
        let mut receiver = receiver.borrow_mut();
        format!(
            "{:?} {:?} {:?}",
            matrix.entries(),
            receiver.decode().map(Vec::from),
            receiver.damage()
        )
    };
    let [f, r, m, c, v] = [
        field.0.0 as usize,
        ring.handle.0 as _,
        matrix.handle.0 as _,
        code.0.0 as _,
        mv.handle.0 as _,
    ]
    .map(|handle| move || Needed(handle));
    let (a, b) = (|| needed(own.1[0]), || of_ring(same.1[1], other.1[1]));
    let (s, g) =
        (|| of_ring(own.1.as_ptr(), mixed.as_ptr()), || of_ring(same.1.as_ptr(), other.1.as_ptr()));
    let (shift, two) = (|| needed(weights.as_ptr()), || Checked(vec![1, 0, 0, 0, 0, 1, 0, 0]));
    let (word, packets, points) =
        (|| Checked(word.clone()), || Checked(packets.clone()), field.rank_error(1, 1, (1, 4), 4));
    let (poly, new_matrix, rx) =
        (|| new!(skr_poly_free), || new!(skr_matrix_free), || needed(receiver_handle));

    let calls = calls! { &state;
        skr_parity_needed_on(Number(0x1100B), Number(4), Number(100), Number(1), Number(1), Number(1), Out);
        skr_parity_for_path_on(Number(0x1100B), Number(4), Number(100), Number(1), Number(1), Number(0), Number(0), Number(0), Number(1), Out);
        skr_guard_for_path(Number(2), Number(4), Number(1), Number(100), Number(0), Number(0), Number(0), Number(2), Out);
        skr_codec_new_guarded(Number(1), Number(4), Number(1), Number(100), Number(6), new!(skr_codec_free));
        skr_codec_mend_packet(needed(guarded.handle.0), Raw(vec![0; 3]), Length(3), Raw(vec![0; 20]), Length(20), OptionalOut);
        skr_receiver_new(needed(guarded.handle.0), new!(skr_receiver_free));
        skr_receiver_guard_counts(needed(counting.handle.0), OptionalOut, OptionalOut, OptionalOut, OptionalOut, OptionalOut);
        skr_codec_new(Number(1), Number(4), Number(1), Number(100), new!(skr_codec_free));
        skr_codec_new_with_degree(Number(1), Number(4), Number(1), Number(100), Number(45), new!(skr_codec_free));
        skr_codec_new_with_degree(Number(0x1100B), Number(1), Number(8), Number(180), Number(45), new!(skr_codec_free));
        skr_network_identify(Raw(vec![0x80, 0x93, 1, 1, 2, 2, 3, 3]), Length(8), Raw(vec![2, 0, 0, 0]), Length(4), Raw(vec![0x1D, 0x3B]), Length(2), Out);
        skr_codec_encode_numbered(needed(codec.handle.0), Free(7), Raw(b"sixsix".to_vec()), Length(6), Out, Length(27));
        skr_receiver_new(needed(codec.handle.0), new!(skr_receiver_free));
        skr_receiver_add(rx(), Raw(vec![0, 0, 1]), Length(3), Raw(payloads[18..].to_vec()), Length(9));
        skr_receiver_add_source(rx(), Number(2), Raw(payloads[18..].to_vec()), Length(9));
        skr_receiver_decode(rx(), Out, Capacity, Out);
        skr_receiver_damage(rx(), OptionalOut, OptionalOut);
        skr_receiver_check_packet(rx(), Raw(vec![0, 0, 1]), Length(3), Raw(payloads[18..].to_vec()), Length(9), Out);
        skr_codec_draw_coefficients(needed(codec.handle.0), Free(7), Number(2), Out, Length(3));
        skr_codec_combine(needed(codec.handle.0), Raw(payloads.clone()), Length(27), Raw(vec![3, 5, 7]), Length(3), Out, Length(9));
        skr_receiver_recode(rx(), Free(7), Out, Length(3), Out, Length(9));
        skr_header_protect(Raw(vec![1, 2]), Number(2), Out, Out, Number(5));
        skr_header_recover(Raw(front), Raw(back), Number(5), Out, Number(2));
        skr_sender_new(needed(roomy.handle.0), new!(skr_sender_free));
        skr_sender_start_next(needed(sender.handle.0), Out);
        skr_sender_start(needed(sender.handle.0), Free(0));
        skr_sender_add(needed(sender.handle.0), Raw(vec![5; 17]), Length(17), Out, Length(30), Out);
        skr_sender_finish(needed(sender.handle.0), Out, Length(300));
        skr_receiver_new_for_datagrams(needed(roomy.handle.0), new!(skr_receiver_free));
        skr_receiver_set_datagram_count(needed(inbox.handle.0), Number(3));
        skr_receiver_next_datagram(needed(inbox.handle.0), Out, Capacity, Out, OptionalOut);
        skr_receiver_start(needed(unused.handle.0), Free(7));
        skr_codec_new_compact(needed(roomy.handle.0), new!(skr_codec_free));
        skr_sender_parity(needed(sender.handle.0), OptionalOut, OptionalOut);
        skr_inbox_new(needed(roomy.handle.0), Number(1), new!(skr_inbox_free));
        skr_inbox_next_datagram(many(), Out, Capacity, Out, OptionalOut, OptionalOut);
        skr_inbox_add(many(), Free(FIRST as usize), Free(99), Raw(vec![1; 10]), Length(10), Raw(vec![1; 30]), Length(30));
        skr_inbox_add_source(many(), Free(FIRST as usize), Free(99), Number(4), Raw(vec![1; 30]), Length(30));
        skr_inbox_dropped_packets(many(), OptionalOut, OptionalOut);
        skr_inbox_counts(many(), OptionalOut, OptionalOut, OptionalOut, OptionalOut);

        skr_field_new(Number(3), Number(4), new!(skr_field_free));
        skr_field_new(Number(2), Number(70), new!(skr_field_free));
        skr_field_new(Number(16), Number(3), new!(skr_field_free));
        skr_field_new_with_modulus(Number(3), Number(0), Checked(modulus.iter().flat_map(|c| c.to_ne_bytes()).collect()), Number(5), new!(skr_field_free));
        skr_field_modulus(f(), Out, Length(5));
        skr_field_add(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_sub(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_mul(f(), two(), Length(8), two(), Length(8), Out, Length(8));
        skr_field_invert(f(), two(), Length(8), Out, Length(8));
        skr_field_frobenius_signed(f(), Free(7), two(), Length(8), Out, Length(8));
        skr_field_rank(f(), two(), Length(8), Number(2), Out);
        skr_field_random(f(), Free(1), Out, Length(8));

        skr_ring_new(f(), Number(1), new!(skr_ring_free));
        skr_ring_new_with_derivation(f(), Number(1), Checked(field.one()), Length(4), new!(skr_ring_free));
        skr_poly_new(r(), two(), Length(8), poly());
        skr_poly_coefficients(a(), Out, Capacity);
        skr_poly_add(a(), b(), poly());
        skr_poly_sub(a(), b(), poly());
        skr_poly_mul(a(), b(), poly());
        skr_poly_right_divide(a(), b(), poly(), poly());
        skr_poly_left_divide(a(), b(), poly(), poly());
        skr_poly_right_gcd(a(), b(), poly());
        skr_poly_left_lcm(a(), b(), poly());
        skr_poly_left_gcd(a(), b(), poly());
        skr_poly_right_lcm(a(), b(), poly());
        skr_poly_right_extended_gcd(a(), b(), poly(), poly(), poly());
        skr_poly_left_extended_gcd(a(), b(), poly(), poly(), poly());
        skr_poly_evaluate(a(), two(), Length(8), Out, Length(8));
        skr_poly_annihilator(r(), two(), Length(8), poly());
        skr_poly_interpolate(r(), two(), Length(8), two(), Length(8), poly());

        skr_matrix_new(r(), Number(2), Number(2), new_matrix());
        skr_matrix_set(m(), Number(0), Number(0), b());
        skr_matrix_get(m(), Number(0), Number(0), poly());
        skr_matrix_mul(m(), of_ring(twin_matrix.handle.0, alien_matrix.handle.0), new_matrix());
        skr_matrix_reduce(m(), shift(), Length(2));
        skr_matrix_reduce_with_transform(m(), shift(), Length(2), new_matrix());
        skr_matrix_popov(m(), shift(), Length(2));
        skr_matrix_left_kernel(m(), new_matrix());
        skr_matrix_leads(m(), shift(), Length(2), Out, Out, Length(2));
        skr_matrix_is_weak_popov(m(), shift(), Length(2), Out);
        skr_matrix_rank(m(), Out);
        skr_matrix_determinant_degree(m(), shift(), Length(2), Out);
        skr_matrix_orthogonality_defect(m(), shift(), Length(2), Out);
        skr_matrix_walk_step(m(), shift(), Length(2), Number(1));
        skr_matrix_walk(m(), shift(), Length(2), shift(), Length(2));
        skr_shift_register_solve(s(), g(), Number(2), shift(), Number(0), new!(skr_poly_free * 3));
        skr_shift_register_basis(s(), g(), Number(2), shift(), Number(0), new_matrix());
        skr_shift_register_solutions(m(), shift(), Length(2), Number(3), new_matrix());

        skr_gabidulin_new(r(), Number(4), needed(dimensions.as_ptr()), Number(1), Checked(points), Length(16), new!(skr_gabidulin_free));
        skr_gabidulin_points(c(), Out, Length(16));
        skr_gabidulin_encode(c(), two(), Length(8), Out, Length(16));
        skr_gabidulin_decoder_new(c(), Number(1), new!(skr_gabidulin_decoder_free));
        skr_gabidulin_decode(needed(decoder.handle.0), word(), Length(16), Out, Length(8), OptionalOut);
        skr_gabidulin_decode_erasures(needed(decoder.handle.0), word(), Length(16), Checked(field.one()), Length(4), Checked(vec![1; 4]), Length(4), Out, Length(8), OptionalOut);
        skr_gabidulin_generator_matrix(c(), Number(0), Out, Length(32));
        skr_gabidulin_parity_check_matrix(c(), Number(0), Out, Length(32));
        skr_gabidulin_list_decode(needed(decoder.handle.0), word(), Length(16), Number(2), Free(9), Out, Capacity, Out);
        skr_gabidulin_list_cost(needed(decoder.handle.0), word(), Length(16), Number(2), Out);
        skr_channel_rank_error(f(), Free(1), Number(1), Number(1), Number(2), Number(1), Out, Length(8));

        skr_lrs_new(r(), needed(blocks.as_ptr()), Number(2), needed(dimensions.as_ptr()), Number(1), Checked(representatives), Length(8), Checked(lrs_points), Length(16), new!(skr_lrs_free));
        skr_lrs_max_injected(l(), Free(0), Out);
        skr_lrs_points(l(), Out, Length(16));
        skr_lrs_representatives(l(), Out, Length(8));
        skr_lrs_encode(l(), Checked(field.one()), Length(4), Out, Length(16));
        skr_lrs_encode_packets(l(), Checked(field.one()), Length(4), Out, Length(24));
        skr_lrs_weight(l(), Number(1), l_word(), Length(16), Out);
        skr_lrs_decoder_new(l(), Number(1), new!(skr_lrs_decoder_free));
        skr_lrs_decode(l_decoder(), l_word(), Length(16), Out, Length(4), OptionalOut);
        skr_lrs_decode_erasures(l_decoder(), l_word(), Length(16), Checked(field.one()), Length(4), needed(ones.as_ptr()), Checked(vec![1; 2]), Length(2), needed(ones.as_ptr()), Length(2), Out, Length(4), OptionalOut);
        skr_lrs_decode_packets(l_decoder(), shots(), Length(24), needed(blocks.as_ptr()), Length(2), Out, Length(4), OptionalOut);
        skr_channel_sum_rank_error(l(), Free(1), Number(1), Number(2), Out, Length(16));
        skr_channel_shots(l(), Free(1), shots(), Length(24), needed(none.as_ptr()), needed(ones.as_ptr()), Length(2), Out, Capacity, Out, Out);

        skr_gx_new(f(), Number(2), Number(1), Number(2), new!(skr_gx_free));
        skr_gx_new_with_subspaces(f(), Number(2), Number(1), Number(2), Number(2), Free(1), two(), Length(8), new!(skr_gx_free));
        skr_gx_points(g_code(), Out, Length(8));
        skr_gx_subspaces(g_code(), Out, Length(8));
        skr_gx_message_from_scalars(g_code(), Checked(vec![1, 2]), Length(2), Out, Length(4));
        skr_gx_message_to_scalars(g_code(), Checked(in_subspace.clone()), Length(4), Out, Length(2));
        skr_gx_encode(g_code(), Checked(in_subspace.clone()), Length(4), Out, Length(8));
        skr_gx_decoder_new(g_code(), new!(skr_gx_decoder_free));
        skr_gx_decode(g_decoder(), gx_word(), Length(8), Out, Length(4), OptionalOut);
        skr_gx_candidates(g_decoder(), gx_word(), Length(8), Number(1), Out, Capacity, Out);
        skr_gx_list_decode(g_decoder(), gx_word(), Length(8), Number(1), Free(9), Out, Capacity, Out);

        skr_mv_new(f(), Number(2), Number(2), Number(2), Checked(normal), Length(4), new!(skr_mv_free));
        skr_mv_normal_element(v(), Out, Length(4));
        skr_mv_max_injected(v(), Free(0), Out);
        skr_mv_encode(v(), Checked(vec![1, 2]), Length(2), Out, Length(20));
        skr_mv_decoder_new(v(), new!(skr_mv_decoder_free));
        skr_mv_decode(needed(mv.decoder.0), packets(), Length(20), Out, Capacity, Out);
        skr_mv_interpolate(r(), Checked(coefficients.clone()), Length(12), Number(2), Number(2), Number(0), new!(skr_poly_free * 3));
        skr_mv_find_roots(of_ring(with_root.1.as_ptr(), mixed.as_ptr()), Number(2), Number(2), Out, Capacity, Out);
        skr_mv_subspace_distance(v(), packets(), Length(20), packets(), Length(20), Out);
        skr_channel_operator(v(), Free(1), packets(), Length(20), Number(1), Number(1), Out, Capacity, Out);
    };

    let declared = header::functions(&header::committed());
    let mut checked = functions_without_a_status();
    for call in calls {
        let (_, parameters) = declared.iter().find(|(name, _)| name == call.name).unwrap();
        // First, so that a decoder's scratch memory has grown and does not look like a leak.
        call.check_valid_calls();
        let allocations = call.check_without_memory();
        assert!(allocations > 0 || !call.name.contains("_new"));
        call.check_refusals(parameters);
        checked.push(call.name);
    }
    let left_out: Vec<_> =
        declared.iter().filter(|(name, _)| !checked.contains(&&name[..])).collect();
    assert!(left_out.is_empty(), "describe these here too: {left_out:?}");
}

/// Checks them, and gives their names.
fn functions_without_a_status() -> Vec<&'static str> {
    let text = |pointer| unsafe { CStr::from_ptr(pointer) }.to_str().unwrap();
    assert_eq!(text(skr_version()), env!("CARGO_PKG_VERSION"));
    assert_eq!(text(skr_status_name(i32::MIN)), "unknown status");
    assert!(!text(skr_simd_level()).is_empty());
    assert_eq!(unsafe { skr_poly_degree(null()) }, -1);
    assert_eq!(unsafe { skr_lrs_packet_size(null(), 0) }, 0);
    let others = [
        "skr_lrs_packet_size",
        "skr_version",
        "skr_status_name",
        "skr_simd_level",
        "skr_last_error",
        "skr_poly_degree",
    ];
    let given_null = given_null![
        skr_codec_free,
        skr_codec_capacity == 0,
        skr_codec_depth == 0,
        skr_codec_guard_size == 0,
        skr_codec_datagram_capacity == 0,
        skr_receiver_missing_datagrams == 0,
        skr_codec_degree == 0,
        skr_receiver_rank == 0,
        skr_receiver_sure_rank == 0,
        skr_receiver_packets_wanted == 0,
        skr_codec_coefficients_size == 0,
        skr_receiver_free,
        skr_sender_free,
        skr_inbox_free,
        skr_field_free,
        skr_field_q == 0,
        skr_field_degree == 0,
        skr_field_scalar_size == 0,
        skr_field_element_size == 0,
        skr_field_base_modulus == 0,
        skr_ring_free,
        skr_poly_free,
        skr_matrix_free,
        skr_matrix_rows == 0,
        skr_matrix_columns == 0,
        skr_gabidulin_free,
        skr_gabidulin_message_size == 0,
        skr_gabidulin_word_size == 0,
        skr_gabidulin_distance == 0,
        skr_gabidulin_sure_radius == 0,
        skr_gabidulin_max_radius == 0,
        skr_gabidulin_decoder_free,
        skr_lrs_free,
        skr_lrs_message_size == 0,
        skr_lrs_word_size == 0,
        skr_lrs_packets_size == 0,
        skr_lrs_distance == 0,
        skr_lrs_sure_radius == 0,
        skr_lrs_max_radius == 0,
        skr_lrs_decoder_free,
        skr_gx_free,
        skr_gx_message_size == 0,
        skr_gx_word_size == 0,
        skr_gx_max_radius == 0,
        skr_gx_decoder_free,
        skr_mv_free,
        skr_mv_packet_size == 0,
        skr_mv_decoder_free
    ];
    [&others[..], &given_null].concat()
}

#[test]
fn stray_bits_and_wide_scalars_are_refused() {
    for (q, m, bytes) in [
        (2, 7, &[0x80][..]),
        (2, 65, &[0, 0, 0, 0, 0, 0, 0, 0, 2]),
        (16, 1, &[16]),
        (257, 1, &[1, 1]),
    ] {
        let ring = Field::new(q, m).unwrap().ring(0);
        let status =
            unsafe { skr_poly_new(ring.handle.0, bytes.as_ptr(), bytes.len(), &mut null_mut()) };
        assert_eq!(status, SKR_ERR_ARGUMENT, "GF({q}^{m})");
    }
}

#[test]
fn rings_over_different_moduli_are_different() {
    let [a, b] = [0x11D, 0x11B]
        .map(|base| Field::with_modulus(256, base, &[0, 1]).unwrap().ring(0).poly(&[1]));
    let [c, d] = [[1, 1, 0, 1], [1, 0, 1, 1]]
        .map(|modulus| Field::with_modulus(2, 0, &modulus).unwrap().ring(1).poly(&[1]));
    for (a, b) in [(a, b), (c, d)] {
        assert_eq!(unsafe { skr_poly_mul(a.0, b.0, &mut null_mut()) }, SKR_ERR_ARGUMENT);
    }
}
