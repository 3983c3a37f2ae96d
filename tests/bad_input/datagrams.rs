//! Senders, receivers of datagrams, and inboxes.

use std::cell::RefCell;

use skewrank::ffi::*;

use crate::call::*;
use crate::support::inbox::{FIRST, Stream};
use crate::support::ok;
use crate::support::packets::Codec;

fn codec() -> Codec {
    Codec::new(SKR_NETWORK_GF256_11D, 7, 7, 30).unwrap()
}

/// Each call finds a generation that has one datagram. The parity that is due tells whether a refused call has added another.
pub fn senders() -> Names {
    let sender = RefCell::new(codec().sender());
    let restore = || {
        sender.borrow_mut().start(FIRST);
        sender.borrow_mut().add(b"first").unwrap();
    };
    let (show, tx) =
        (|| format!("{:?}", sender.borrow().parity()), || needed(sender.borrow().handle.0));
    check! { State { restore: &restore, show: &show };
        skr_sender_start_next(tx(), Out);
        skr_sender_start(tx(), Free(0));
        skr_sender_add(tx(), Raw(vec![5; 17]), Length(17), Out, Length(30), Out);
        skr_sender_finish(tx(), Out, Length(420));
        skr_sender_parity(tx(), OptionalOut, OptionalOut);
    }
}

pub fn receivers() -> Names {
    let (roomy, stream) = (codec(), Stream::new(codec(), 2));
    let (mut sender, mut receiver) = (roomy.sender(), roomy.datagram_receiver());
    (0..3).for_each(|index| receiver.add_source(index, sender.add(b"datagram").unwrap().0));
    sender.start(FIRST);
    for index in 0..3 {
        let payload = sender.add(b"datagram").unwrap().0;
        ok(unsafe {
            skr_inbox_add_source(stream.inbox.0, FIRST, 99, index, payload.as_ptr(), payload.len())
        });
    }
    let inbox = || needed(stream.inbox.0);
    check! { STATELESS;
        skr_sender_new(needed(roomy.handle.0), new!(skr_sender_free));
        skr_receiver_new_for_datagrams(needed(roomy.handle.0), new!(skr_receiver_free));
        skr_receiver_set_datagram_count(needed(receiver.handle.0), Number(3));
        skr_receiver_next_datagram(needed(receiver.handle.0), Out, Capacity, Out, OptionalOut);
        skr_codec_new_compact(needed(roomy.handle.0), new!(skr_codec_free));
        skr_inbox_new(needed(roomy.handle.0), Number(1), new!(skr_inbox_free));
        skr_inbox_next_datagram(inbox(), Out, Capacity, Out, OptionalOut, OptionalOut);
        skr_inbox_add(inbox(), Free(FIRST as usize), Free(99), Raw(vec![1; 14]), Length(14), Raw(vec![1; 30]), Length(30));
        skr_inbox_add_source(inbox(), Free(FIRST as usize), Free(99), Number(4), Raw(vec![1; 30]), Length(30));
        skr_inbox_dropped_packets(inbox(), OptionalOut, OptionalOut);
        skr_inbox_counts(inbox(), OptionalOut, OptionalOut, OptionalOut, OptionalOut);
    }
}
