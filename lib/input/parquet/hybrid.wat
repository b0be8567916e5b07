;; Unpacks Parquet's mix of repeated and bit-packed runs into i32, eight values at a time. It may read and write up to
;; 32 bytes past either end. A value and the bits before it in its first byte must fit a lane, so $width is at most 25.
(module
  (import "workspace" "memory" (memory 1))

  ;; Given the bit at which each lane's value starts, the swizzle that brings it the four bytes from there on.
  (func $bytesAt (param $bits v128) (result v128)
    (i32x4.add
      (i32x4.mul (i32x4.shr_u (local.get $bits) (i32.const 3)) (i32x4.splat (i32.const 0x01010101)))
      (i32x4.splat (i32.const 0x03020100))))

  ;; Lanes cannot be shifted by different amounts, so each is multiplied by what moves its value up to bit 7.
  (func $factorsAt (param $bits v128) (result v128)
    (i8x16.swizzle
      (v128.const i8x16 128 64 32 16 8 4 2 1 0 0 0 0 0 0 0 0)
      (v128.or (v128.and (local.get $bits) (i32x4.splat (i32.const 7))) (i32x4.splat (i32.const 0xffffff00)))))

  ;; Returns 1 once the output is full, or 0 if the runs are damaged or too few.
  (func (export "unpack")
    (param $in i32) (param $inEnd i32) (param $width i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $header i32) (local $shift i32) (local $byte i32) (local $count i32) (local $left i32) (local $until i32)
    (local $half i32) (local $bits v128) (local $mask v128) (local $repeated v128)
    (local $firstBytes v128) (local $firstFactors v128) (local $lastBytes v128) (local $lastFactors v128)
    (local.set $mask (i32x4.splat (i32.sub (i32.shl (i32.const 1) (local.get $width)) (i32.const 1))))
    (local.set $bits (i32x4.mul (v128.const i32x4 0 1 2 3) (i32x4.splat (local.get $width))))
    (local.set $firstBytes (call $bytesAt (local.get $bits)))
    (local.set $firstFactors (call $factorsAt (local.get $bits)))
    ;; The last four of eight values start $half bytes on, and four bits more if the width is odd.
    (local.set $half (i32.shr_u (local.get $width) (i32.const 1)))
    (local.set $bits (i32x4.add (local.get $bits)
      (i32x4.splat (i32.shl (i32.and (local.get $width) (i32.const 1)) (i32.const 2)))))
    (local.set $lastBytes (call $bytesAt (local.get $bits)))
    (local.set $lastFactors (call $factorsAt (local.get $bits)))

    (block $fault
      (loop $run
        (if (i32.ge_u (local.get $out) (local.get $outEnd)) (then (return (i32.const 1))))
        (local.set $header (i32.const 0))
        (local.set $shift (i32.const 0))
        ;; A header of five bytes is left to JavaScript, so that no count here wraps round.
        (loop $varint
          (br_if $fault (i32.ge_u (local.get $in) (local.get $inEnd)))
          (br_if $fault (i32.gt_u (local.get $shift) (i32.const 21)))
          (local.set $byte (i32.load8_u (local.get $in)))
          (local.set $header (i32.or (local.get $header)
            (i32.shl (i32.and (local.get $byte) (i32.const 0x7f)) (local.get $shift))))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (local.set $shift (i32.add (local.get $shift) (i32.const 7)))
          (br_if $varint (i32.ge_u (local.get $byte) (i32.const 0x80))))

        ;; An odd header counts packed groups of eight, and an even one the repeats of a value.
        (local.set $count (i32.shl
          (i32.shr_u (local.get $header) (i32.const 1))
          (i32.mul (i32.and (local.get $header) (i32.const 1)) (i32.const 3))))
        (local.set $left (i32.shr_u (i32.sub (local.get $outEnd) (local.get $out)) (i32.const 2)))
        (if (i32.gt_u (local.get $count) (local.get $left)) (then (local.set $count (local.get $left))))
        (local.set $until (i32.add (local.get $out) (i32.shl (local.get $count) (i32.const 2))))

        (if (i32.and (local.get $header) (i32.const 1))
          (then
            (br_if $fault (i32.gt_u
              (i32.mul (local.get $count) (local.get $width))
              (i32.shl (i32.sub (local.get $inEnd) (local.get $in)) (i32.const 3))))
            (br_if $run (i32.eqz (local.get $count)))
            (loop $group
              (v128.store (local.get $out)
                (v128.and (local.get $mask) (i32x4.shr_u
                  (i32x4.mul (local.get $firstFactors)
                    (i8x16.swizzle (v128.load (local.get $in)) (local.get $firstBytes)))
                  (i32.const 7))))
              (v128.store offset=16 (local.get $out)
                (v128.and (local.get $mask) (i32x4.shr_u
                  (i32x4.mul (local.get $lastFactors)
                    (i8x16.swizzle (v128.load (i32.add (local.get $in) (local.get $half))) (local.get $lastBytes)))
                  (i32.const 7))))
              (local.set $in (i32.add (local.get $in) (local.get $width)))
              (local.set $out (i32.add (local.get $out) (i32.const 32)))
              (br_if $group (i32.lt_u (local.get $out) (local.get $until)))))
          (else
            (local.set $repeated (v128.and (local.get $mask) (v128.load32_splat (local.get $in))))
            (local.set $in (i32.add (local.get $in)
              (i32.shr_u (i32.add (local.get $width) (i32.const 7)) (i32.const 3))))
            (br_if $fault (i32.gt_u (local.get $in) (local.get $inEnd)))
            (loop $repeat
              (v128.store (local.get $out) (local.get $repeated))
              (local.set $out (i32.add (local.get $out) (i32.const 16)))
              (br_if $repeat (i32.lt_u (local.get $out) (local.get $until))))))
        (local.set $out (local.get $until))
        (br $run)))
    (i32.const 0))

  ;; The highest of the values from $at up to $end, or 0 if there are none. It clears the 16 bytes after them.
  (func (export "highest") (param $at i32) (param $end i32) (result i32)
    (local $most v128)
    (v128.store (local.get $end) (v128.const i32x4 0 0 0 0))
    (loop $values
      (local.set $most (i32x4.max_u (local.get $most) (v128.load (local.get $at))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $values (i32.lt_u (local.get $at) (local.get $end))))
    ;; Each lane meets the one two away, and then its neighbour.
    (local.set $most (i32x4.max_u (local.get $most)
      (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $most) (local.get $most))))
    (local.set $most (i32x4.max_u (local.get $most)
      (i8x16.shuffle 4 5 6 7 0 1 2 3 12 13 14 15 8 9 10 11 (local.get $most) (local.get $most))))
    (i32x4.extract_lane 0 (local.get $most))))
