;; The scanner's inner loops. kernel.ts lays out the memory. The text starts at address 16 and positions count from
;; there, so `offset=16` loads from a position, and no offset loads the 16 bytes before it.
(module
  (import "memory" "all" (memory 1))
  ;; i32: where each delimiter and line end is. The first entry is the position before the first line.
  (import "memory" "marks" (global $marks i32))
  (import "memory" "mostMarks" (global $mostMarks i32))
  ;; i32 a line: which mark is just before it, and which one ends it.
  (import "memory" "opens" (global $opens i32))
  (import "memory" "closes" (global $closes i32))
  (import "memory" "mostLines" (global $mostLines i32))
  ;; A line's cell in the chosen column: its i32 bounds, its i32 entry in a dictionary, and its f64 value.
  (import "memory" "starts" (global $starts i32))
  (import "memory" "ends" (global $ends i32))
  (import "memory" "entries" (global $entries i32))
  (import "memory" "numbers" (global $numbers i32))
  ;; f64: 1, 10, 100, ...
  (import "memory" "powers" (global $powers i32))
  ;; 16 zero bytes, then 16 full ones: a load from the Nth has its last N lanes set.
  (import "memory" "ramp" (global $ramp i32))
  ;; v128: the Nth drops lane N and moves the lanes before it up.
  (import "memory" "closeUps" (global $closeUps i32))
  ;; isoTimes sets this when a time ends in Z, so that its caller need look for offsets only then.
  (global $metZ (export "metZ") (mut i32) (i32.const 0))

  ;; Indexes lines from $at, 64 bytes at a time, numbering them from $line, and returns the next number.
  ;; It stops at $limit, when an index is full, and before a line whose quoting is not plain RFC 4180 on one line.
  ;; $quote is the quote's byte, or -1.
  (func (export "index") (param $at i32) (param $limit i32) (param $line i32) (param $delimiter i32) (param $quote i32)
    (result i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128) (local $byte v128) (local $cr v128)
    (local $breaks i64) (local $cuts i64) (local $quotes i64) (local $inside i64) (local $edges i64) (local $closing i64)
    (local $stop i64) (local $valid i64) (local $bits i64)
    (local $wasInside i64) (local $afterEdge i64) (local $afterClosing i64)
    (local $count i32) (local $out i32) (local $open i32) (local $close i32)

    (i32.store (global.get $marks) (i32.sub (local.get $at) (i32.const 1)))
    (local.set $count (i32.const 1))
    (local.set $afterEdge (i64.const 1))
    (loop $blocks
      (local.set $a (v128.load offset=16 (local.get $at)))
      (local.set $b (v128.load offset=32 (local.get $at)))
      (local.set $c (v128.load offset=48 (local.get $at)))
      (local.set $d (v128.load offset=64 (local.get $at)))

      ;; One bit a byte. Node 20 does not inline WebAssembly calls, so this is written out each time.
      (local.set $byte (i8x16.splat (i32.const 10)))
      (local.set $cr (i8x16.splat (i32.const 13)))
      (local.set $breaks (i64.or (i64.or
        (i64.extend_i32_u (i8x16.bitmask (v128.or (i8x16.eq (local.get $a) (local.get $byte)) (i8x16.eq (local.get $a) (local.get $cr)))))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask
          (v128.or (i8x16.eq (local.get $b) (local.get $byte)) (i8x16.eq (local.get $b) (local.get $cr))))) (i64.const 16))) (i64.or
        (i64.shl (i64.extend_i32_u (i8x16.bitmask
          (v128.or (i8x16.eq (local.get $c) (local.get $byte)) (i8x16.eq (local.get $c) (local.get $cr))))) (i64.const 32))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask
          (v128.or (i8x16.eq (local.get $d) (local.get $byte)) (i8x16.eq (local.get $d) (local.get $cr))))) (i64.const 48)))))
      (local.set $byte (i8x16.splat (local.get $delimiter)))
      (local.set $cuts (i64.or (local.get $breaks) (i64.or (i64.or
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $byte))))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $byte)))) (i64.const 16))) (i64.or
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $byte)))) (i64.const 32))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $byte)))) (i64.const 48))))))
      (local.set $byte (i8x16.splat (local.get $quote)))
      (local.set $quotes (i64.or (i64.or
        (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $a) (local.get $byte))))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $b) (local.get $byte)))) (i64.const 16))) (i64.or
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $c) (local.get $byte)))) (i64.const 32))
        (i64.shl (i64.extend_i32_u (i8x16.bitmask (i8x16.eq (local.get $d) (local.get $byte)))) (i64.const 48)))))

      (local.set $stop (i64.const 0))
      (local.set $edges (i64.or (local.get $cuts) (local.get $quotes)))
      (if (i32.and (i32.ge_s (local.get $quote) (i32.const 0))
            (i64.ne (i64.or (local.get $quotes) (i64.or (local.get $wasInside) (local.get $afterClosing))) (i64.const 0)))
        (then
          ;; A running XOR sets the bits from each opening quote up to its closing one.
          (local.set $inside (i64.xor (local.get $quotes) (i64.shl (local.get $quotes) (i64.const 1))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 2))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 4))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 8))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 16))))
          (local.set $inside (i64.xor (local.get $inside) (i64.shl (local.get $inside) (i64.const 32))))
          (local.set $inside (i64.xor (local.get $inside) (local.get $wasInside)))
          (local.set $closing (i64.and (local.get $quotes) (i64.xor (local.get $inside) (i64.const -1))))
          ;; Irregular: a quoted line end, text before an opening quote, and text after a closing one.
          (local.set $stop (i64.or (i64.and (local.get $breaks) (local.get $inside)) (i64.or
            (i64.and (i64.and (local.get $quotes) (local.get $inside))
              (i64.xor (i64.or (i64.shl (local.get $edges) (i64.const 1)) (local.get $afterEdge)) (i64.const -1)))
            (i64.and (i64.or (i64.shl (local.get $closing) (i64.const 1)) (local.get $afterClosing))
              (i64.xor (local.get $edges) (i64.const -1))))))
          (local.set $cuts (i64.and (local.get $cuts) (i64.xor (local.get $inside) (i64.const -1))))
          (local.set $wasInside (i64.shr_s (local.get $inside) (i64.const 63)))
          (local.set $afterClosing (i64.shr_u (local.get $closing) (i64.const 63)))))
      (local.set $afterEdge (i64.shr_u (local.get $edges) (i64.const 63)))

      (if (i32.lt_u (i32.sub (local.get $limit) (local.get $at)) (i32.const 64))
        (then (local.set $stop (i64.or (local.get $stop)
          (i64.shl (i64.const 1) (i64.extend_i32_u (i32.sub (local.get $limit) (local.get $at))))))))
      (local.set $valid (i64.and (i64.sub (local.get $stop) (i64.const 1)) (i64.xor (local.get $stop) (i64.const -1))))
      (local.set $breaks (i64.and (local.get $breaks) (local.get $valid)))

      ;; Marks go out four at a time, which spares most branches. The next block overwrites any too many.
      (local.set $bits (local.get $cuts))
      (local.set $out (i32.add (global.get $marks) (i32.shl (local.get $count) (i32.const 2))))
      (loop $marking
        (i32.store offset=0 (local.get $out) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $bits)))))
        (local.set $bits (i64.and (local.get $bits) (i64.sub (local.get $bits) (i64.const 1))))
        (i32.store offset=4 (local.get $out) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $bits)))))
        (local.set $bits (i64.and (local.get $bits) (i64.sub (local.get $bits) (i64.const 1))))
        (i32.store offset=8 (local.get $out) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $bits)))))
        (local.set $bits (i64.and (local.get $bits) (i64.sub (local.get $bits) (i64.const 1))))
        (i32.store offset=12 (local.get $out) (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $bits)))))
        (local.set $bits (i64.and (local.get $bits) (i64.sub (local.get $bits) (i64.const 1))))
        (local.set $out (i32.add (local.get $out) (i32.const 16)))
        (br_if $marking (i64.ne (local.get $bits) (i64.const 0))))

      (block $done (loop $lines
        (br_if $done (i64.eqz (local.get $breaks)))
        (local.set $close (i32.add (local.get $count) (i32.wrap_i64 (i64.popcnt (i64.and (local.get $cuts)
          (i64.and (i64.sub (local.get $breaks) (i64.const 1)) (i64.xor (local.get $breaks) (i64.const -1))))))))
        ;; The LF of a CRLF is the next line's opening mark, and ends nothing.
        (if (i32.ne (local.get $close) (local.get $open))
          (then
            (i32.store (i32.add (global.get $opens) (i32.shl (local.get $line) (i32.const 2))) (local.get $open))
            (i32.store (i32.add (global.get $closes) (i32.shl (local.get $line) (i32.const 2))) (local.get $close))
            (local.set $line (i32.add (local.get $line) (i32.const 1)))
            (local.set $open (i32.add (local.get $close) (i32.eq (i32.const 0x0a0d) (i32.load16_u offset=16
              (i32.add (local.get $at) (i32.wrap_i64 (i64.ctz (local.get $breaks))))))))))
        (local.set $breaks (i64.and (local.get $breaks) (i64.sub (local.get $breaks) (i64.const 1))))
        (br $lines)))

      (local.set $count (i32.add (local.get $count) (i32.wrap_i64 (i64.popcnt (local.get $cuts)))))
      (local.set $at (i32.add (local.get $at) (i32.const 64)))
      (br_if $blocks (i32.and (i64.eqz (local.get $stop))
        (i32.and (i32.lt_u (local.get $count) (global.get $mostMarks)) (i32.lt_u (local.get $line) (global.get $mostLines))))))
    (local.get $line))

  ;; Finds the cell in $column of each line from $line up to $until, without its quotes or a leading space.
  ;; $quote is the quote's byte, or -1. A line that lacks the column gets an empty cell.
  (func (export "cells") (param $line i32) (param $until i32) (param $column i32) (param $quote i32)
    (local $slot i32) (local $mark i32) (local $start i32) (local $end i32) (local $first i32)
    (loop $lines
      (local.set $slot (i32.shl (local.get $line) (i32.const 2)))
      (local.set $mark (i32.add (i32.load (i32.add (global.get $opens) (local.get $slot))) (local.get $column)))
      (local.set $start (local.tee $end (i32.const 0)))
      (block $found
        (br_if $found (i32.ge_u (local.get $mark) (i32.load (i32.add (global.get $closes) (local.get $slot)))))
        (local.set $mark (i32.add (global.get $marks) (i32.shl (local.get $mark) (i32.const 2))))
        (local.set $start (i32.add (i32.load (local.get $mark)) (i32.const 1)))
        (local.set $end (i32.load offset=4 (local.get $mark)))
        (br_if $found (i32.gt_u (local.tee $first (i32.load8_u offset=16 (local.get $start))) (i32.const 39)))
        (local.set $end (i32.sub (local.get $end) (i32.eq (local.get $first) (local.get $quote))))
        (local.set $start (i32.add (local.get $start)
          (i32.or (i32.eq (local.get $first) (local.get $quote)) (i32.eq (local.get $first) (i32.const 32))))))
      (i32.store (i32.add (global.get $starts) (local.get $slot)) (local.get $start))
      (i32.store (i32.add (global.get $ends) (local.get $slot)) (local.get $end))
      (br_if $lines (i32.lt_u (local.tee $line (i32.add (local.get $line) (i32.const 1))) (local.get $until)))))

  ;; Numbers the distinct cells of up to 16 bytes, from 1. A number is negated when it is newly given, and a
  ;; longer cell gets 0. A dictionary is 65536 u16 slots, an i32 count, and from 16 bytes on, each entry's key.
  (func (export "identify") (param $line i32) (param $until i32) (param $dictionary i32)
    (local $slot i32) (local $end i32) (local $length i32) (local $hash i32) (local $entry i32) (local $key v128)
    (loop $lines
      (local.set $slot (i32.shl (local.get $line) (i32.const 2)))
      (local.set $end (i32.load (i32.add (global.get $ends) (local.get $slot))))
      (local.set $length (i32.sub (local.get $end) (i32.load (i32.add (global.get $starts) (local.get $slot)))))
      (local.set $entry (i32.const 0))
      (block $found
        (br_if $found (i32.gt_u (local.get $length) (i32.const 16)))
        ;; Padded with line feeds, which no indexed cell holds.
        (local.set $key (v128.bitselect (v128.load (local.get $end)) (i8x16.splat (i32.const 10))
          (v128.load (i32.add (global.get $ramp) (local.get $length)))))
        (local.set $hash (i32.wrap_i64 (i64.shr_u (i64.mul (i64.const 0x9e3779b97f4a7c15) (i64.add
          (i64.mul (i64x2.extract_lane 0 (local.get $key)) (i64.const 0xc2b2ae3d27d4eb4f))
          (i64.xor (i64x2.extract_lane 1 (local.get $key)) (i64.shr_u (i64x2.extract_lane 1 (local.get $key)) (i64.const 32)))))
          (i64.const 47))))
        (loop $probing
          (local.set $hash (i32.and (i32.add (local.get $hash) (i32.const 2)) (i32.const 0x1fffe)))
          (if (local.tee $entry (i32.load16_u (i32.add (local.get $dictionary) (local.get $hash))))
            (then
              (br_if $probing (v128.any_true (v128.xor (local.get $key)
                (v128.load offset=0x20000 (i32.add (local.get $dictionary) (i32.shl (local.get $entry) (i32.const 4)))))))
              (br $found))))
        (local.set $entry (i32.add (i32.load offset=0x20000 (local.get $dictionary)) (i32.const 1)))
        (i32.store offset=0x20000 (local.get $dictionary) (local.get $entry))
        (i32.store16 (i32.add (local.get $dictionary) (local.get $hash)) (local.get $entry))
        (v128.store offset=0x20000 (i32.add (local.get $dictionary) (i32.shl (local.get $entry) (i32.const 4))) (local.get $key))
        (local.set $entry (i32.sub (i32.const 0) (local.get $entry))))
      (i32.store (i32.add (global.get $entries) (local.get $slot)) (local.get $entry))
      (br_if $lines (i32.lt_u (local.tee $line (i32.add (local.get $line) (i32.const 1))) (local.get $until)))))

  ;; Parses, exactly, the cells of up to 16 digits with at most a minus sign and a $point. Any other gives NaN, as does
  ;; a number outside $min to $max, or with a fraction where it must be $whole. Returns how many gave NaN.
  (func (export "decimals") (param $line i32) (param $until i32) (param $point i32)
    (param $min f64) (param $max f64) (param $whole i32) (result i32)
    (local $end i32) (local $length i32) (local $first i32) (local $others i32) (local $place i32) (local $failures i32)
    (local $word i32) (local $digits v128) (local $value f64)
    (local $zeros v128) (local $overNine v128) (local $tens v128) (local $hundreds v128) (local $myriads v128)
    ;; V8 would build a plain constant anew for each line. One that depends on a parameter stays in its register.
    (local.set $first (i32.shr_u (local.get $line) (i32.const 31)))
    (local.set $zeros (i8x16.splat (i32.or (local.get $first) (i32.const 48))))
    (local.set $overNine (i8x16.splat (i32.or (local.get $first) (i32.const 118))))
    (local.set $tens (i16x8.splat (i32.or (local.get $first) (i32.const 0x0a01))))
    (local.set $hundreds (i32x4.splat (i32.or (local.get $first) (i32.const 0x00010064))))
    (local.set $myriads (i32x4.splat (i32.or (local.get $first) (i32.const 0x00012710))))
    (loop $lines
      (local.set $first (i32.load (i32.add (global.get $starts) (i32.shl (local.get $line) (i32.const 2)))))
      (local.set $end (i32.load (i32.add (global.get $ends) (i32.shl (local.get $line) (i32.const 2)))))
      (local.set $length (i32.sub (local.get $end) (local.get $first)))
      (block $parsed
        (block $failed
          ;; Codes and counts have up to four digits, which one word holds. That takes half the time of a vector.
          (if (local.get $whole) (then (if (i32.lt_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 4))
            (then
              (local.set $word (i32.and (i32.xor (i32.load offset=12 (local.get $end)) (i32.const 0x30303030))
                (i32.shl (i32.const -1) (i32.mul (local.get $length) (i32.const -8)))))
              (if (i32.eqz (i32.and (i32.or (local.get $word) (i32.add (local.get $word) (i32.const 0x06060606))) (i32.const 0xf0f0f0f0)))
                (then
                  (local.set $word (i32.and (i32.shr_u (i32.mul (local.get $word) (i32.const 0x0a01)) (i32.const 8)) (i32.const 0x00ff00ff)))
                  (local.set $value (f64.convert_i32_s (i32.shr_u (i32.mul (local.get $word) (i32.const 0x00640001)) (i32.const 16))))
                  (br_if $failed (f64.lt (local.get $value) (local.get $min)))
                  (br_if $failed (f64.gt (local.get $value) (local.get $max)))
                  (br $parsed)))))))
          (local.set $first (i32.load8_u offset=16 (local.get $first)))
          (local.set $length (i32.sub (local.get $length) (i32.eq (local.get $first) (i32.const 45))))
          (if (i32.gt_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 15))
            (then
              ;; A seventeenth byte is let through if it is a leading zero.
              (br_if $failed (i32.ne (local.get $length) (i32.const 17)))
              (br_if $failed (i32.ne (local.get $first) (i32.const 48)))
              (local.set $length (i32.const 16))))
          ;; The 16 bytes that end where the cell does, as digits, with zeros ahead of the cell.
          (local.set $digits (v128.and (i8x16.sub (v128.load (local.get $end)) (local.get $zeros))
            (v128.load (i32.add (global.get $ramp) (local.get $length)))))
          ;; Adding 118 sets the top bit of any lane above 9.
          (local.set $others (i8x16.bitmask (i8x16.add_sat_u (local.get $digits) (local.get $overNine))))
          (local.set $place (i32.const 15))
          (if (local.get $others)
            (then
              (local.set $place (i32.ctz (local.get $others)))
              (br_if $failed (i32.and (local.get $others) (i32.sub (local.get $others) (i32.const 1))))
              (br_if $failed (i32.ne (i32.load8_u (i32.add (local.get $end) (local.get $place))) (local.get $point)))
              (br_if $failed (i32.eq (local.get $length) (i32.const 1)))
              (local.set $digits (i8x16.swizzle (local.get $digits)
                (v128.load (i32.add (global.get $closeUps) (i32.shl (local.get $place) (i32.const 4))))))))
          ;; Neighbours join into numbers of two digits, then four, then eight.
          (local.set $digits (i32x4.dot_i16x8_s (local.get $hundreds)
            (i16x8.shr_u (i16x8.mul (local.get $digits) (local.get $tens)) (i32.const 8))))
          (local.set $digits (i32x4.dot_i16x8_s (local.get $myriads)
            (i16x8.narrow_i32x4_s (local.get $digits) (local.get $digits))))
          ;; With a point there are at most 15 digits, so only the division rounds. Without one, only the conversion does.
          (local.set $value (f64.div
            (f64.convert_i64_s (i64.add (i64.extend_i32_u (i32x4.extract_lane 1 (local.get $digits)))
              (i64.mul (i64.extend_i32_u (i32x4.extract_lane 0 (local.get $digits))) (i64.const 100000000))))
            (f64.load (i32.add (global.get $powers) (i32.shl (i32.xor (local.get $place) (i32.const 15)) (i32.const 3))))))
          (if (i32.eq (local.get $first) (i32.const 45)) (then (local.set $value (f64.neg (local.get $value)))))
          (br_if $failed (f64.lt (local.get $value) (local.get $min)))
          (br_if $failed (f64.gt (local.get $value) (local.get $max)))
          (br_if $parsed (i32.eqz (local.get $whole)))
          (br_if $parsed (f64.eq (f64.floor (local.get $value)) (local.get $value))))
        (local.set $value (f64.const nan))
        (local.set $failures (i32.add (local.get $failures) (i32.const 1))))
      (f64.store (i32.add (global.get $numbers) (i32.shl (local.get $line) (i32.const 3))) (local.get $value))
      (br_if $lines (i32.lt_u (local.tee $line (i32.add (local.get $line) (i32.const 1))) (local.get $until))))
    (local.get $failures))

  ;; Parses the cells like 2024-01-31, and those that go on like ` 08:55:43`, with `T`, `Z` or `.123Z` if they like.
  ;; $keepsClock is 1 or 0. It stops at a cell of any other form, and returns the line at which it stopped.
  (func (export "isoTimes") (param $line i32) (param $until i32) (param $keepsClock i32) (result i32)
    (local $start i32) (local $length i32) (local $word i64) (local $pair i32)
    (local $year i32) (local $month i32) (local $day i32) (local $clock i32) (local $century i32)
    (block $other (loop $lines
      (local.set $start (i32.load (i32.add (global.get $starts) (i32.shl (local.get $line) (i32.const 2)))))
      (local.set $length (i32.sub (i32.load (i32.add (global.get $ends) (i32.shl (local.get $line) (i32.const 2)))) (local.get $start)))
      (local.set $clock (i32.const 0))
      (if (i32.ne (local.get $length) (i32.const 10))
        (then
          (if (i32.ne (local.get $length) (i32.const 19))
            (then
              (br_if $other (i32.ne (i32.load8_u offset=15 (i32.add (local.get $start) (local.get $length))) (i32.const 90)))
              (global.set $metZ (i32.const 1))
              (if (i32.ne (local.get $length) (i32.const 20))
                (then
                  (br_if $other (i32.ne (local.get $length) (i32.const 24)))
                  (local.set $pair (i32.xor (i32.load offset=35 (local.get $start)) (i32.const 0x3030302e)))
                  (br_if $other (i32.and (i32.or (local.get $pair) (i32.add (local.get $pair) (i32.const 0x7676767f))) (i32.const 0x80808080)))))))
          (local.set $pair (i32.load8_u offset=26 (local.get $start)))
          (br_if $other (i32.and (i32.ne (local.get $pair) (i32.const 32)) (i32.ne (local.get $pair) (i32.const 84))))
          ;; Digits become their values and marks become zero. A sum then sets the top bit of any byte that is too large.
          (local.set $word (i64.xor (i64.load offset=27 (local.get $start)) (i64.const 0x30303a30303a3030)))
          (br_if $other (i64.ne (i64.const 0)
            (i64.and (i64.or (local.get $word) (i64.add (local.get $word) (i64.const 0x767a7f767a7f767d))) (i64.const 0x8080808080808080))))
          ;; Each byte becomes the number of two digits that starts there.
          (local.set $word (i64.add (i64.mul (local.get $word) (i64.const 10)) (i64.shr_u (local.get $word) (i64.const 8))))
          (br_if $other (i32.gt_u (local.tee $clock (i32.and (i32.wrap_i64 (local.get $word)) (i32.const 255))) (i32.const 23)))
          (local.set $clock (i32.mul (local.get $keepsClock) (i32.add (i32.mul (local.get $clock) (i32.const 3600)) (i32.add
            (i32.mul (i32.shr_u (i32.wrap_i64 (local.get $word)) (i32.const 24)) (i32.const 60))
            (i32.and (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 48))) (i32.const 255))))))))

      (local.set $word (i64.xor (i64.load offset=16 (local.get $start)) (i64.const 0x2d30302d30303030)))
      (local.set $pair (i32.xor (i32.load16_u offset=24 (local.get $start)) (i32.const 0x3030)))
      (br_if $other (i64.ne (i64.const 0)
        (i64.and (i64.or (local.get $word) (i64.add (local.get $word) (i64.const 0x7f76767f76767676))) (i64.const 0x8080808080808080))))
      (br_if $other (i32.and (i32.or (local.get $pair) (i32.add (local.get $pair) (i32.const 0x7676))) (i32.const 0x8080)))
      (local.set $word (i64.add (i64.mul (local.get $word) (i64.const 10)) (i64.shr_u (local.get $word) (i64.const 8))))
      (local.set $year (i32.add (i32.mul (i32.and (i32.wrap_i64 (local.get $word)) (i32.const 255)) (i32.const 100))
        (i32.and (i32.shr_u (i32.wrap_i64 (local.get $word)) (i32.const 16)) (i32.const 255))))
      (local.set $month (i32.and (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 40))) (i32.const 255)))
      (local.set $day (i32.sub (i32.and (i32.shr_u (i32.mul (local.get $pair) (i32.const 0x0a01)) (i32.const 8)) (i32.const 255)) (i32.const 1)))
      (br_if $other (i32.or (i32.eqz (local.get $year)) (i32.gt_u (i32.sub (local.get $month) (i32.const 1)) (i32.const 11))))
      ;; The constant has two bits for each month: its days beyond 28. A leap day in a year like 2000 is left to JavaScript.
      (if (i32.ge_u (local.get $day)
            (i32.add (i32.const 28) (i32.and (i32.shr_u (i32.const 0x3bbeecc) (i32.shl (local.get $month) (i32.const 1))) (i32.const 3))))
        (then
          (br_if $other (i32.or (i32.ne (local.get $day) (i32.const 28)) (i32.and (local.get $year) (i32.const 3))))
          (br_if $other (i32.eqz (i32.rem_u (local.get $year) (i32.const 100))))))
      ;; Counted from March, a year has its leap day last, and its months are 30.6 days long.
      (local.set $pair (i32.lt_u (local.get $month) (i32.const 3)))
      (local.set $year (i32.sub (local.get $year) (local.get $pair)))
      (local.set $month (i32.add (local.get $month) (i32.mul (local.get $pair) (i32.const 12))))
      (local.set $century (i32.div_u (local.get $year) (i32.const 100)))
      (local.set $day (i32.add (i32.add (local.get $day) (i32.shr_u (i32.mul (local.get $year) (i32.const 1461)) (i32.const 2)))
        (i32.add (i32.sub (i32.shr_u (local.get $century) (i32.const 2)) (local.get $century))
          (i32.sub (i32.shr_u (i32.sub (i32.mul (local.get $month) (i32.const 979)) (i32.const 2919)) (i32.const 5)) (i32.const 719468)))))
      (f64.store (i32.add (global.get $numbers) (i32.shl (local.get $line) (i32.const 3))) (f64.convert_i64_s
        (i64.add (i64.mul (i64.extend_i32_s (local.get $day)) (i64.const 86400)) (i64.extend_i32_u (local.get $clock)))))
      (br_if $lines (i32.lt_u (local.tee $line (i32.add (local.get $line) (i32.const 1))) (local.get $until)))))
    (local.get $line))

  ;; One unsigned number of up to 18 significant digits, as Python and R print a double in full.
  (func (export "longDecimal") (param $at i32) (param $end i32) (param $point i32) (result f64)
    (local $digit i32) (local $pointAt i32) (local $whole i64) (local $scale f64) (local $guess i64) (local $shift i64)
    (local $mantissa i64) (local $unit i64) (local $error i64)
    (loop $bytes
      (local.set $digit (i32.sub (i32.load8_u offset=16 (local.get $at)) (i32.const 48)))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (if (i32.le_u (local.get $digit) (i32.const 9))
        (then
          (if (i64.ge_u (local.get $whole) (i64.const 100000000000000000)) (then (return (f64.const nan))))
          (local.set $whole (i64.add (i64.mul (local.get $whole) (i64.const 10)) (i64.extend_i32_u (local.get $digit)))))
        (else
          (if (i32.or (local.get $pointAt) (i32.ne (i32.add (local.get $digit) (i32.const 48)) (local.get $point)))
            (then (return (f64.const nan))))
          (local.set $pointAt (local.get $at))))
      (br_if $bytes (i32.lt_u (local.get $at) (local.get $end))))
    (local.set $digit (select (i32.sub (local.get $end) (local.get $pointAt)) (i32.const 0) (local.get $pointAt)))
    (if (i32.gt_u (local.get $digit) (i32.const 18)) (then (return (f64.const nan))))
    (local.set $scale (f64.load (i32.add (global.get $powers) (i32.shl (local.get $digit) (i32.const 3)))))
    (local.set $guess (i64.reinterpret_f64 (f64.div (f64.convert_i64_s (local.get $whole)) (local.get $scale))))
    (if (i64.le_u (local.get $whole) (i64.const 0x20000000000000)) (then (return (f64.reinterpret_i64 (local.get $guess)))))

    ;; Past 2^53 the guess, mantissa / 2^shift, was rounded twice and may be one off. Its error in last places is
    ;; (whole * 2^shift - mantissa * unit) / unit. That numerator is small, so it is exact even though its terms wrap.
    (local.set $shift (i64.sub (i64.const 1075) (i64.shr_u (local.get $guess) (i64.const 52))))
    (local.set $mantissa (i64.or (i64.and (local.get $guess) (i64.const 0xfffffffffffff)) (i64.const 0x10000000000000)))
    (local.set $unit (i64.trunc_f64_s (local.get $scale)))
    (local.set $error (i64.shl (i64.sub (i64.shl (local.get $whole) (local.get $shift))
      (i64.mul (local.get $mantissa) (local.get $unit))) (i64.const 1)))
    ;; Left to JavaScript: huge values, those next to a power of two, where the last place changes size, and ties.
    (if (i32.or (i32.or (i64.gt_u (local.get $shift) (i64.const 63)) (i64.le_u (local.get $mantissa) (i64.const 0x10000000000001)))
          (i32.or (i64.eq (local.get $error) (local.get $unit)) (i64.eqz (i64.add (local.get $error) (local.get $unit)))))
      (then (return (f64.const nan))))
    (f64.reinterpret_i64 (i64.add (local.get $guess) (i64.extend_i32_s (i32.sub
      (i64.gt_s (local.get $error) (local.get $unit))
      (i64.lt_s (i64.add (local.get $error) (local.get $unit)) (i64.const 0)))))))
)
