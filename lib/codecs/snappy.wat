;; Expands the elements of a Snappy block, 16 bytes at a time. It may read and write up to 16 bytes past either end.
;;
;; The low two bits of an element's first byte, its tag, give its kind: 0 is a literal, and 1, 2 and 3 are copies of
;; earlier output, whose distance back is given in 11, 16 and 32 bits.
(module
  (import "workspace" "memory" (memory 1))

  ;; Returns -1 if the elements fill the output exactly. Otherwise it returns the address at which it stopped.
  (func (export "expand") (param $in i32) (param $inEnd i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $outStart i32) (local $tag i32) (local $kind i32) (local $word i32) (local $isNear i32)
    (local $length i32) (local $distance i32) (local $from i32) (local $next i32) (local $until i32)
    (local.set $outStart (local.get $out))
    (block $fault
      (loop $element
        (if (i32.ge_u (local.get $in) (local.get $inEnd))
          (then
            (br_if $fault (i32.ne (local.get $out) (local.get $outEnd)))
            (return (i32.const -1))))
        (local.set $tag (i32.load8_u (local.get $in)))
        (local.set $word (i32.load offset=1 (local.get $in)))
        (local.set $kind (i32.and (local.get $tag) (i32.const 3)))
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))

        (if (i32.eqz (local.get $kind))
          (then
            (local.set $from (i32.add (local.get $in) (i32.const 1)))
            ;; 61 to 64 say that the length, less one, is in the next one to four bytes.
            (if (i32.gt_u (local.get $length) (i32.const 60))
              (then
                (br_if $fault (i32.ge_u (i32.add (local.get $in) (i32.const 4)) (local.get $inEnd)))
                (local.set $from (i32.add (local.get $from) (i32.sub (local.get $length) (i32.const 60))))
                (local.set $length (i32.and (local.get $word)
                  (i32.shr_u (i32.const -1) (i32.shl (i32.sub (i32.const 64) (local.get $length)) (i32.const 3)))))
                ;; This keeps the sums below from wrapping round.
                (br_if $fault (i32.ge_u (local.get $length) (local.get $inEnd)))
                (local.set $length (i32.add (local.get $length) (i32.const 1)))))
            (local.set $next (i32.add (local.get $from) (local.get $length)))
            (local.set $until (i32.add (local.get $out) (local.get $length)))
            (br_if $fault (i32.gt_u (local.get $next) (local.get $inEnd)))
            (br_if $fault (i32.gt_u (local.get $until) (local.get $outEnd)))
            (loop $literal
              (v128.store (local.get $out) (v128.load (local.get $from)))
              (local.set $from (i32.add (local.get $from) (i32.const 16)))
              (local.set $out (i32.add (local.get $out) (i32.const 16)))
              (br_if $literal (i32.lt_u (local.get $out) (local.get $until))))
            (local.set $in (local.get $next))
            (local.set $out (local.get $until))
            (br $element)))

        ;; Kinds 1 and 2 come in no order that a processor could predict, so no branch tells them apart.
        (local.set $isNear (i32.eq (local.get $kind) (i32.const 1)))
        (local.set $length (select
          (i32.add (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 7)) (i32.const 4))
          (local.get $length)
          (local.get $isNear)))
        (local.set $distance (select
          (i32.or
            (i32.shl (i32.shr_u (local.get $tag) (i32.const 5)) (i32.const 8))
            (i32.and (local.get $word) (i32.const 0xff)))
          (i32.and (local.get $word) (i32.const 0xffff))
          (local.get $isNear)))
        (local.set $next (i32.add (i32.add (local.get $in) (i32.const 1)) (local.get $kind)))
        (if (i32.eq (local.get $kind) (i32.const 3))
          (then
            (local.set $distance (local.get $word))
            (local.set $next (i32.add (local.get $in) (i32.const 5)))))
        (local.set $until (i32.add (local.get $out) (local.get $length)))
        (br_if $fault (i32.gt_u (local.get $next) (local.get $inEnd)))
        (br_if $fault (i32.gt_u (local.get $until) (local.get $outEnd)))
        ;; A distance of 0 wraps round, and so fails too.
        (br_if $fault (i32.ge_u
          (i32.sub (local.get $distance) (i32.const 1))
          (i32.sub (local.get $out) (local.get $outStart))))

        (local.set $from (i32.sub (local.get $out) (local.get $distance)))
        (v128.store (local.get $out) (v128.load (local.get $from)))
        (if (i32.or
              (i32.gt_u (local.get $length) (i32.const 16))
              (i32.gt_u (local.get $length) (local.get $distance)))
          (then
            ;; A copy may repeat its own output. Then only $distance bytes of a vector are right, and twice as many
            ;; of the next.
            (loop $copy
              (if (i32.lt_u (local.get $distance) (i32.const 16))
                (then
                  (local.set $out (i32.add (local.get $out) (local.get $distance)))
                  (local.set $distance (i32.shl (local.get $distance) (i32.const 1))))
                (else (local.set $out (i32.add (local.get $out) (i32.const 16)))))
              (if (i32.lt_u (local.get $out) (local.get $until))
                (then
                  (v128.store (local.get $out) (v128.load (i32.sub (local.get $out) (local.get $distance))))
                  (br $copy))))))
        (local.set $in (local.get $next))
        (local.set $out (local.get $until))
        (br $element)))
    (local.get $in)))
