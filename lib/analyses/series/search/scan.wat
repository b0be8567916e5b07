;; The loops that run for every triple, in single precision. A "list" holds 32-bit indexes.
(module
  (import "workspace" "memory" (memory 1))

  ;; Writes the dot products of $x with the listed vectors of $table, each of $bytes. It takes four at a time to read
  ;; $x less often, so the list must go on with valid indexes to a multiple of four.
  (func $dots (export "dots")
    (param $x i32) (param $table i32) (param $bytes i32) (param $list i32) (param $count i32) (param $out i32)
    (local $a i32) (local $b i32) (local $c i32) (local $d i32) (local $at i32)
    (local $row v128) (local $sumA v128) (local $sumB v128) (local $sumC v128) (local $sumD v128)
    (loop $four
      (local.set $a (i32.add (local.get $table) (i32.mul (local.get $bytes) (i32.load (local.get $list)))))
      (local.set $b (i32.add (local.get $table) (i32.mul (local.get $bytes) (i32.load offset=4 (local.get $list)))))
      (local.set $c (i32.add (local.get $table) (i32.mul (local.get $bytes) (i32.load offset=8 (local.get $list)))))
      (local.set $d (i32.add (local.get $table) (i32.mul (local.get $bytes) (i32.load offset=12 (local.get $list)))))
      (local.set $sumA (local.tee $sumB (local.tee $sumC (local.tee $sumD (v128.const f32x4 0 0 0 0)))))
      (local.set $at (i32.const 0))
      (loop $row
        (local.set $row (v128.load (i32.add (local.get $x) (local.get $at))))
        (local.set $sumA (f32x4.add (local.get $sumA)
          (f32x4.mul (local.get $row) (v128.load (i32.add (local.get $a) (local.get $at))))))
        (local.set $sumB (f32x4.add (local.get $sumB)
          (f32x4.mul (local.get $row) (v128.load (i32.add (local.get $b) (local.get $at))))))
        (local.set $sumC (f32x4.add (local.get $sumC)
          (f32x4.mul (local.get $row) (v128.load (i32.add (local.get $c) (local.get $at))))))
        (local.set $sumD (f32x4.add (local.get $sumD)
          (f32x4.mul (local.get $row) (v128.load (i32.add (local.get $d) (local.get $at))))))
        (br_if $row (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $bytes))))
      ;; Two rounds of adding neighbouring lanes leave the four totals in one row.
      (local.set $sumA (f32x4.add
        (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $sumA) (local.get $sumB))
        (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $sumA) (local.get $sumB))))
      (local.set $sumC (f32x4.add
        (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $sumC) (local.get $sumD))
        (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $sumC) (local.get $sumD))))
      (v128.store (local.get $out) (f32x4.add
        (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $sumA) (local.get $sumC))
        (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $sumA) (local.get $sumC))))
      (local.set $list (i32.add (local.get $list) (i32.const 16)))
      (local.set $out (i32.add (local.get $out) (i32.const 16)))
      (br_if $four (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; Keeps in the list the vectors whose dot product with $x reaches $floor, and returns how many they are.
  (func (export "sift")
    (param $x i32) (param $table i32) (param $bytes i32) (param $list i32) (param $count i32) (param $scratch i32)
    (param $floor f32) (result i32)
    (local $kept i32)
    (call $dots
      (local.get $x) (local.get $table) (local.get $bytes) (local.get $list) (local.get $count) (local.get $scratch))
    (local.set $x (local.get $list))
    (loop $entry
      (i32.store (i32.add (local.get $list) (i32.shl (local.get $kept) (i32.const 2))) (i32.load (local.get $x)))
      (local.set $kept (i32.add (local.get $kept) (f32.ge (f32.load (local.get $scratch)) (local.get $floor))))
      (local.set $x (i32.add (local.get $x) (i32.const 4)))
      (local.set $scratch (i32.add (local.get $scratch) (i32.const 4)))
      (br_if $entry (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (local.get $kept))

  ;; The first index from $index on at which $alpha × a + $beta × b reaches $floor; $count or more if there is none.
  ;; It reads up to eight values past the end.
  (func (export "nextBlend")
    (param $a i32) (param $b i32) (param $alpha f32) (param $beta f32) (param $floor f32)
    (param $index i32) (param $count i32) (result i32)
    (local $alphas v128) (local $betas v128) (local $floors v128) (local $hits i32)
    (local.set $alphas (f32x4.splat (local.get $alpha)))
    (local.set $betas (f32x4.splat (local.get $beta)))
    (local.set $floors (f32x4.splat (local.get $floor)))
    (local.set $a (i32.add (local.get $a) (i32.shl (local.get $index) (i32.const 2))))
    (local.set $b (i32.add (local.get $b) (i32.shl (local.get $index) (i32.const 2))))
    (loop $eight
      (local.set $hits (i16x8.bitmask (i16x8.narrow_i32x4_s
        (f32x4.le (local.get $floors) (f32x4.add
          (f32x4.mul (local.get $alphas) (v128.load (local.get $a)))
          (f32x4.mul (local.get $betas) (v128.load (local.get $b)))))
        (f32x4.le (local.get $floors) (f32x4.add
          (f32x4.mul (local.get $alphas) (v128.load offset=16 (local.get $a)))
          (f32x4.mul (local.get $betas) (v128.load offset=16 (local.get $b))))))))
      (if (local.get $hits) (then (return (i32.add (local.get $index) (i32.ctz (local.get $hits))))))
      (local.set $a (i32.add (local.get $a) (i32.const 32)))
      (local.set $b (i32.add (local.get $b) (i32.const 32)))
      (br_if $eight (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 8))) (local.get $count))))
    (local.get $count))

  ;; Lists the pairs whose coarse sketch has a dot product of at least $floor with the stock's, and returns how many
  ;; they are. $pairs holds nine rows for every four pairs, a pair in each lane; a lane not in use holds NaN.
  (func (export "listCoarse")
    (param $stock i32) (param $pairs i32) (param $count i32) (param $list i32) (param $floor f32) (result i32)
    (local $x0 v128) (local $x1 v128) (local $x2 v128) (local $x3 v128) (local $x4 v128)
    (local $x5 v128) (local $x6 v128) (local $x7 v128) (local $x8 v128) (local $floors v128)
    (local $pair i64) (local $hits i64) (local $found i32)
    (local.set $x0 (v128.load32_splat (local.get $stock)))
    (local.set $x1 (v128.load32_splat offset=4 (local.get $stock)))
    (local.set $x2 (v128.load32_splat offset=8 (local.get $stock)))
    (local.set $x3 (v128.load32_splat offset=12 (local.get $stock)))
    (local.set $x4 (v128.load32_splat offset=16 (local.get $stock)))
    (local.set $x5 (v128.load32_splat offset=20 (local.get $stock)))
    (local.set $x6 (v128.load32_splat offset=24 (local.get $stock)))
    (local.set $x7 (v128.load32_splat offset=28 (local.get $stock)))
    (local.set $x8 (v128.load32_splat offset=32 (local.get $stock)))
    (local.set $floors (f32x4.splat (local.get $floor)))
    ;; A bit for each of up to 64 pairs, so that the loop has no branch to mispredict.
    (loop $four
      (f32x4.add
        (f32x4.add
          (f32x4.add
            (f32x4.mul (local.get $x0) (v128.load (local.get $pairs)))
            (f32x4.mul (local.get $x1) (v128.load offset=16 (local.get $pairs))))
          (f32x4.add
            (f32x4.mul (local.get $x2) (v128.load offset=32 (local.get $pairs)))
            (f32x4.mul (local.get $x3) (v128.load offset=48 (local.get $pairs)))))
        (f32x4.add
          (f32x4.add
            (f32x4.mul (local.get $x4) (v128.load offset=64 (local.get $pairs)))
            (f32x4.mul (local.get $x5) (v128.load offset=80 (local.get $pairs))))
          (f32x4.add
            (f32x4.mul (local.get $x6) (v128.load offset=96 (local.get $pairs)))
            (f32x4.mul (local.get $x7) (v128.load offset=112 (local.get $pairs))))))
      (f32x4.add (f32x4.mul (local.get $x8) (v128.load offset=128 (local.get $pairs))))
      (i64.extend_i32_u (i32x4.bitmask (f32x4.ge (local.get $floors))))
      (local.set $hits (i64.or (i64.shl (local.get $pair)) (local.get $hits)))
      (local.set $pairs (i32.add (local.get $pairs) (i32.const 144)))
      (br_if $four
        (i32.lt_u (i32.wrap_i64 (local.tee $pair (i64.add (local.get $pair) (i64.const 4)))) (local.get $count))))
    (loop $hit
      (if (i64.eqz (local.get $hits)) (then (return (local.get $found))))
      (i64.store32 (i32.add (local.get $list) (i32.shl (local.get $found) (i32.const 2))) (i64.ctz (local.get $hits)))
      (local.set $found (i32.add (local.get $found) (i32.const 1)))
      (local.set $hits (i64.and (local.get $hits) (i64.sub (local.get $hits) (i64.const 1))))
      (br $hit))
    (unreachable)))
