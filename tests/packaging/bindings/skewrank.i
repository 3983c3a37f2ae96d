/* The header as it is, with a buffer for bytes and cells for what a call gives back. */
%module skewrank
%{
#include <skewrank.h>
%}
%include <stdint.i>
%include <carrays.i>
%include <cpointer.i>
%include <skewrank.h>

%array_class(uint8_t, Bytes)
%pointer_class(size_t, Size)
%pointer_functions(skr_codec *, codec_cell)
%pointer_functions(skr_receiver *, receiver_cell)
