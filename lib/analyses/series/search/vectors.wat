;; Turns series into single-precision unit vectors and sketches. A "row" is four values, one in each lane.
(module
  (import "workspace" "memory" (memory 1))

  ;; Writes the lower of two rows of doubles, row by row, and returns the largest magnitude written.
  (func (export "lower") (param $a i32) (param $b i32) (param $rows i32) (param $out i32) (result f64)
    (local $low v128) (local $high v128) (local $lowPeak v128) (local $highPeak v128)
    (loop $row
      (local.set $low (f64x2.pmin (v128.load (local.get $a)) (v128.load (local.get $b))))
      (local.set $high (f64x2.pmin (v128.load offset=16 (local.get $a)) (v128.load offset=16 (local.get $b))))
      (v128.store (local.get $out) (local.get $low))
      (v128.store offset=16 (local.get $out) (local.get $high))
      (local.set $lowPeak (f64x2.pmax (local.get $lowPeak) (f64x2.abs (local.get $low))))
      (local.set $highPeak (f64x2.pmax (local.get $highPeak) (f64x2.abs (local.get $high))))
      (local.set $a (i32.add (local.get $a) (i32.const 32)))
      (local.set $b (i32.add (local.get $b) (i32.const 32)))
      (local.set $out (i32.add (local.get $out) (i32.const 32)))
      (br_if $row (local.tee $rows (i32.sub (local.get $rows) (i32.const 1)))))
    (local.set $lowPeak (f64x2.pmax (local.get $lowPeak) (local.get $highPeak)))
    (f64.max (f64x2.extract_lane 0 (local.get $lowPeak)) (f64x2.extract_lane 1 (local.get $lowPeak))))

  ;; Writes the unit vector of doubles whose largest magnitude is $peak, and returns their length over $peak.
  (func (export "normalize") (param $source i32) (param $peak f64) (param $rows i32) (param $out i32) (result f32)
    (local $at i32) (local $end i32) (local $scale v128) (local $row v128) (local $squares v128) (local $length f32)
    ;; Applied twice, as the reciprocal of a denormal would overflow.
    (local.set $scale (f64x2.splat (f64.div (f64.const 1) (f64.sqrt (local.get $peak)))))
    (local.set $end (i32.add (local.tee $at (local.get $out)) (i32.shl (local.get $rows) (i32.const 4))))
    (loop $narrow
      (local.set $row
        (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23
          (f32x4.demote_f64x2_zero
            (f64x2.mul (f64x2.mul (v128.load (local.get $source)) (local.get $scale)) (local.get $scale)))
          (f32x4.demote_f64x2_zero
            (f64x2.mul (f64x2.mul (v128.load offset=16 (local.get $source)) (local.get $scale)) (local.get $scale)))))
      (v128.store (local.get $at) (local.get $row))
      (local.set $squares (f32x4.add (local.get $squares) (f32x4.mul (local.get $row) (local.get $row))))
      (local.set $source (i32.add (local.get $source) (i32.const 32)))
      (br_if $narrow (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (local.set $length (f32.sqrt (call $total (local.get $squares))))
    (local.set $scale (f32x4.splat (f32.div (f32.const 1) (local.get $length))))
    (loop $shrink
      (v128.store (local.get $out) (f32x4.mul (v128.load (local.get $out)) (local.get $scale)))
      (br_if $shrink (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end))))
    (local.get $length))

  ;; Writes $outRows rows, each the weighted sum of the next $span rows of $source. One more row follows, whose first
  ;; lane is no less than the length of what those sums leave out of a unit vector.
  (func (export "sketch")
    (param $source i32) (param $weights i32) (param $span i32) (param $outRows i32) (param $margin f32) (param $out i32)
    (local $left i32) (local $sum v128) (local $squares v128)
    (loop $outRow
      (local.set $sum (v128.const f32x4 0 0 0 0))
      (local.set $left (local.get $span))
      (loop $row
        (local.set $sum
          (f32x4.add (local.get $sum) (f32x4.mul (v128.load (local.get $source)) (v128.load (local.get $weights)))))
        (local.set $source (i32.add (local.get $source) (i32.const 16)))
        (local.set $weights (i32.add (local.get $weights) (i32.const 16)))
        (br_if $row (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      (v128.store (local.get $out) (local.get $sum))
      (local.set $squares (f32x4.add (local.get $squares) (f32x4.mul (local.get $sum) (local.get $sum))))
      (local.set $out (i32.add (local.get $out) (i32.const 16)))
      (br_if $outRow (local.tee $outRows (i32.sub (local.get $outRows) (i32.const 1)))))
    (v128.store (local.get $out)
      (f32x4.replace_lane 0 (v128.const f32x4 0 0 0 0)
        (f32.sqrt (f32.add (f32.sub (f32.const 1) (call $total (local.get $squares))) (local.get $margin))))))

  (func $total (param $row v128) (result f32)
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $row)) (f32x4.extract_lane 1 (local.get $row)))
      (f32.add (f32x4.extract_lane 2 (local.get $row)) (f32x4.extract_lane 3 (local.get $row))))))
