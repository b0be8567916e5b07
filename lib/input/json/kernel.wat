;; Checks lines of JSON, and finds the values at some paths in them, in one pass that builds nothing. It works in the
;; memory of text/scan/kernel.wat, whose text starts at address 16. Here $at is an address, and so a position plus 16.
;;
;; The paths are a tree of nodes. A node is seven i32: its key's length (or, for an index, that number with the top bit
;; set), its key's address, its next sibling, its first child, the address of its values' bounds, the last line in
;; which it was met, and whether its value may be a container. An address of 0 stands for none.
(module
  (import "memory" "all" (memory 1))
  ;; i32 a line: the position at which it starts. One more follows the last line.
  (import "memory" "lineStarts" (global $lineStarts i32))
  ;; A byte a line: 0 if the line is a record whose values were found, and otherwise 2, for the slow path.
  (import "memory" "states" (global $states i32))
  ;; How far a value's end is kept from its start.
  (import "memory" "toEnds" (global $toEnds i32))
  ;; Two i32 for each container around the current one: its node and its index.
  (import "memory" "stack" (global $stack i32))
  (import "memory" "deepest" (global $deepest i32))
  (global $serial (mut i32) (i32.const 0))

  ;; The length of the escape at $at, or 0 if JSON has no such escape.
  (func $escape (param $at i32) (result i32)
    (local $char i32) (local $digits v128)
    (local.set $char (i32.load8_u offset=1 (local.get $at)))
    (if (v128.any_true (i8x16.eq (i8x16.splat (local.get $char))
          (v128.const i8x16 0x22 0x5c 0x2f 0x62 0x66 0x6e 0x72 0x74 0x22 0x22 0x22 0x22 0x22 0x22 0x22 0x22)))
      (then (return (i32.const 2))))
    (local.set $digits (v128.load offset=2 (local.get $at)))
    (select (i32.const 6) (i32.const 0) (i32.and (i32.eq (local.get $char) (i32.const 0x75))
      (i32.eq (i32.const 15) (i32.and (i32.const 15) (i8x16.bitmask (v128.or
        (i8x16.lt_u (i8x16.sub (local.get $digits) (i8x16.splat (i32.const 0x30))) (i8x16.splat (i32.const 10)))
        (i8x16.lt_u (i8x16.sub (v128.or (local.get $digits) (i8x16.splat (i32.const 0x20))) (i8x16.splat (i32.const 0x61)))
          (i8x16.splat (i32.const 6))))))))))

  ;; The address after the digits at $at.
  (func $afterDigits (param $at i32) (result i32)
    (loop $digits
      (if (i32.lt_u (i32.sub (i32.load8_u (local.get $at)) (i32.const 48)) (i32.const 10))
        (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $digits))))
    (local.get $at))

  ;; Scans the lines from position $at up to $limit, but no more than $most, and returns how many there were. Whatever
  ;; is rare is left to the slow path: a tab, an escape in a key, a key met twice, a container where none may be.
  (func (export "scan") (param $at i32) (param $limit i32) (param $most i32) (param $root i32) (result i32)
    (local $line i32) (local $char i32) (local $start i32) (local $end i32) (local $mask i32) (local $length i32)
    (local $depth i32) (local $parent i32) (local $index i32) (local $node i32) (local $done i32) (local $state i32)
    (local $bytes v128) (local $quotes v128) (local $backslashes v128) (local $spaces v128) (local $zeros v128)
    (local $overNine v128)
    ;; V8 would build a plain constant anew each time. One that depends on a parameter stays in its register.
    (local.set $char (i32.shr_u (local.get $most) (i32.const 31)))
    (local.set $quotes (i8x16.splat (i32.or (local.get $char) (i32.const 0x22))))
    (local.set $backslashes (i8x16.splat (i32.or (local.get $char) (i32.const 0x5c))))
    (local.set $spaces (i8x16.splat (i32.or (local.get $char) (i32.const 0x1f))))
    (local.set $zeros (i8x16.splat (i32.or (local.get $char) (i32.const 48))))
    (local.set $overNine (i8x16.splat (i32.or (local.get $char) (i32.const 118))))
    (local.set $at (i32.add (local.get $at) (i32.const 16)))
    (local.set $limit (i32.add (local.get $limit) (i32.const 16)))

    (loop $lines
      (i32.store (i32.add (global.get $lineStarts) (i32.shl (local.get $line) (i32.const 2))) (i32.sub (local.get $at) (i32.const 16)))
      (global.set $serial (i32.add (global.get $serial) (i32.const 1)))
      (local.set $state (i32.const 0))
      (block $ended
        (block $irregular
          (br_if $irregular (i32.ne (i32.load8_u (local.get $at)) (i32.const 0x7b)))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (local.set $depth (i32.const 0))
          (local.set $parent (local.get $root))
          ;; In an object the index is 0. In an array it has the top bit set.
          (local.set $index (i32.const 0))

          (loop $members
            (local.set $node (i32.const 0))
            (if (local.get $parent) (then (local.set $node (i32.load offset=12 (local.get $parent)))))
            (if (local.get $index)
              (then
                (block $found (loop $siblings
                  (br_if $found (i32.eqz (local.get $node)))
                  (br_if $found (i32.eq (i32.load (local.get $node)) (local.get $index)))
                  (local.set $node (i32.load offset=8 (local.get $node)))
                  (br $siblings))))
              (else
                (loop $blanks
                  (if (i32.ne (local.tee $char (i32.load8_u (local.get $at))) (i32.const 0x22))
                    (then
                      (br_if $irregular (i32.ne (local.get $char) (i32.const 32)))
                      (local.set $at (i32.add (local.get $at) (i32.const 1)))
                      (br $blanks))))
                (local.set $start (local.tee $at (i32.add (local.get $at) (i32.const 1))))
                (loop $key
                  (local.set $bytes (v128.load (local.get $at)))
                  (if (i32.eqz (local.tee $mask (i8x16.bitmask (v128.or (i8x16.le_u (local.get $bytes) (local.get $spaces))
                        (v128.or (i8x16.eq (local.get $bytes) (local.get $quotes)) (i8x16.eq (local.get $bytes) (local.get $backslashes)))))))
                    (then (local.set $at (i32.add (local.get $at) (i32.const 16))) (br $key))))
                (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $mask))))
                (local.set $length (i32.sub (local.get $at) (local.get $start)))
                ;; The closing quote and the colon are mostly side by side.
                (if (i32.ne (i32.load16_u (local.get $at)) (i32.const 0x3a22))
                  (then
                    (br_if $irregular (i32.ne (i32.load16_u (local.get $at)) (i32.const 0x2022)))
                    (local.set $at (i32.add (local.get $at) (i32.const 1)))
                    (br_if $irregular (i32.ne (i32.load8_u offset=1 (local.get $at)) (i32.const 0x3a)))))
                (local.set $at (i32.add (local.get $at) (i32.const 2)))

                (block $found (loop $siblings
                  (br_if $found (i32.eqz (local.get $node)))
                  (if (i32.eq (i32.load (local.get $node)) (local.get $length))
                    (then
                      (local.set $done (i32.const 0))
                      (loop $pieces
                        ;; How many bytes agree from here, up to 16.
                        (local.set $mask (i32.ctz (i32.xor (i32.const -1) (i8x16.bitmask (i8x16.eq
                          (v128.load (i32.add (local.get $start) (local.get $done)))
                          (v128.load (i32.add (i32.load offset=4 (local.get $node)) (local.get $done))))))))
                        (br_if $found (i32.ge_u (local.tee $done (i32.add (local.get $done) (local.get $mask))) (local.get $length)))
                        (br_if $pieces (i32.eq (local.get $mask) (i32.const 16))))))
                  (local.set $node (i32.load offset=8 (local.get $node)))
                  (br $siblings)))))
            (if (local.get $node)
              (then
                (br_if $irregular (i32.eq (i32.load offset=20 (local.get $node)) (global.get $serial)))
                (i32.store offset=20 (local.get $node) (global.get $serial))))

            (loop $blanks
              (if (i32.eq (local.tee $char (i32.load8_u (local.get $at))) (i32.const 32))
                (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $blanks))))
            (local.set $start (local.get $at))
            (block $passed
              (block $scalar
                (if (i32.eq (local.get $char) (i32.const 0x22))
                  (then
                    (local.set $start (local.tee $at (i32.add (local.get $at) (i32.const 1))))
                    (loop $string
                      (local.set $bytes (v128.load (local.get $at)))
                      (if (i32.eqz (local.tee $mask (i8x16.bitmask (v128.or (i8x16.le_u (local.get $bytes) (local.get $spaces))
                            (v128.or (i8x16.eq (local.get $bytes) (local.get $quotes)) (i8x16.eq (local.get $bytes) (local.get $backslashes)))))))
                        (then (local.set $at (i32.add (local.get $at) (i32.const 16))) (br $string)))
                      (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $mask))))
                      (if (i32.ne (local.tee $char (i32.load8_u (local.get $at))) (i32.const 0x22))
                        (then
                          (br_if $irregular (i32.ne (local.get $char) (i32.const 0x5c)))
                          ;; A quote and a line break are escaped most often, and need no call.
                          (local.set $char (i32.load8_u offset=1 (local.get $at)))
                          (if (i32.or (i32.eq (local.get $char) (i32.const 0x22)) (i32.eq (local.get $char) (i32.const 0x6e)))
                            (then (local.set $at (i32.add (local.get $at) (i32.const 2))) (br $string)))
                          (br_if $irregular (i32.eqz (local.tee $length (call $escape (local.get $at)))))
                          (local.set $at (i32.add (local.get $at) (local.get $length)))
                          (br $string))))
                    (local.set $end (local.get $at))
                    (local.set $at (i32.add (local.get $at) (i32.const 1)))
                    (br $scalar)))

                (if (i32.le_u (local.get $char) (i32.const 57))
                  (then
                    (local.set $at (i32.add (local.get $at) (i32.eq (local.get $char) (i32.const 45))))
                    (local.set $length (i32.ctz (i32.or (i32.const 0x10000) (i8x16.bitmask
                      (i8x16.add_sat_u (i8x16.sub (v128.load (local.get $at)) (local.get $zeros)) (local.get $overNine))))))
                    (br_if $irregular (i32.eqz (local.get $length)))
                    (br_if $irregular (i32.and (i32.gt_u (local.get $length) (i32.const 1))
                      (i32.eq (i32.load8_u (local.get $at)) (i32.const 48))))
                    (local.set $at (i32.add (local.get $at) (local.get $length)))
                    (if (i32.eq (local.get $length) (i32.const 16)) (then (local.set $at (call $afterDigits (local.get $at)))))
                    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const 46))
                      (then
                        (local.set $length (i32.ctz (i32.or (i32.const 0x10000) (i8x16.bitmask
                          (i8x16.add_sat_u (i8x16.sub (v128.load offset=1 (local.get $at)) (local.get $zeros)) (local.get $overNine))))))
                        (br_if $irregular (i32.eqz (local.get $length)))
                        (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1)) (local.get $length)))
                        (if (i32.eq (local.get $length) (i32.const 16)) (then (local.set $at (call $afterDigits (local.get $at)))))))
                    (if (i32.eq (i32.or (i32.load8_u (local.get $at)) (i32.const 32)) (i32.const 0x65))
                      (then
                        (local.set $char (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1)))))
                        (local.set $end (i32.add (local.get $at)
                          (i32.or (i32.eq (local.get $char) (i32.const 43)) (i32.eq (local.get $char) (i32.const 45)))))
                        (br_if $irregular (i32.eq (local.tee $at (call $afterDigits (local.get $end))) (local.get $end)))))
                    (local.set $end (local.get $at))
                    (br $scalar)))

                ;; The brackets are the braces less 32.
                (if (i32.eq (i32.or (local.get $char) (i32.const 32)) (i32.const 0x7b))
                  (then
                    (if (local.get $node)
                      (then
                        (if (local.tee $done (i32.load offset=16 (local.get $node)))
                          (then
                            (br_if $irregular (i32.eqz (i32.load offset=24 (local.get $node))))
                            (i32.store (i32.add (local.get $done) (i32.shl (local.get $line) (i32.const 2)))
                              (i32.sub (local.get $at) (i32.const 16)))))))
                    (br_if $irregular (i32.ge_u (i32.add (local.get $depth) (i32.const 1)) (global.get $deepest)))
                    (local.set $end (i32.add (global.get $stack) (i32.shl (local.get $depth) (i32.const 3))))
                    (i32.store (local.get $end) (local.get $parent))
                    (i32.store offset=4 (local.get $end) (local.get $index))
                    (local.set $depth (i32.add (local.get $depth) (i32.const 1)))
                    (local.set $parent (local.get $node))
                    (local.set $index (i32.shl (i32.eq (local.get $char) (i32.const 0x5b)) (i32.const 31)))
                    (local.set $at (i32.add (local.get $at) (i32.const 1)))
                    (br_if $members (i32.ne (i32.load8_u (local.get $at)) (i32.add (local.get $char) (i32.const 2))))
                    (br $passed)))

                ;; "null" is as good as no value. Then "true", and "alse" after an f.
                (local.set $mask (i32.load (local.get $at)))
                (local.set $end (i32.add (local.get $at) (i32.const 4)))
                (if (i32.eq (local.get $mask) (i32.const 0x6c6c756e)) (then (local.set $at (local.get $end)) (br $passed)))
                (if (i32.ne (local.get $mask) (i32.const 0x65757274))
                  (then
                    (br_if $irregular (i32.ne (local.get $char) (i32.const 0x66)))
                    (br_if $irregular (i32.ne (i32.load offset=1 (local.get $at)) (i32.const 0x65736c61)))
                    (local.set $end (i32.add (local.get $end) (i32.const 1)))))
                (local.set $at (local.get $end)))

              (br_if $passed (i32.eqz (local.get $node)))
              (br_if $passed (i32.eqz (local.tee $done (i32.load offset=16 (local.get $node)))))
              (local.set $done (i32.add (local.get $done) (i32.shl (local.get $line) (i32.const 2))))
              (i32.store (local.get $done) (i32.sub (local.get $start) (i32.const 16)))
              (i32.store (i32.add (local.get $done) (global.get $toEnds)) (i32.sub (local.get $end) (i32.const 16))))

            (loop $closers
              (if (i32.eq (local.tee $char (i32.load8_u (local.get $at))) (i32.const 44))
                (then
                  (local.set $at (i32.add (local.get $at) (i32.const 1)))
                  (local.set $index (i32.add (local.get $index) (i32.shr_u (local.get $index) (i32.const 31))))
                  (br $members)))
              (if (i32.ne (local.get $char) (select (i32.const 0x5d) (i32.const 0x7d) (local.get $index)))
                (then
                  (br_if $irregular (i32.ne (local.get $char) (i32.const 32)))
                  (local.set $at (i32.add (local.get $at) (i32.const 1)))
                  (br $closers)))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (if (local.get $depth)
                (then
                  (if (local.get $parent)
                    (then
                      (if (local.tee $done (i32.load offset=16 (local.get $parent)))
                        (then
                          (i32.store (i32.add (i32.add (local.get $done) (global.get $toEnds)) (i32.shl (local.get $line) (i32.const 2)))
                            (i32.sub (local.get $at) (i32.const 16)))))))
                  (local.set $depth (i32.sub (local.get $depth) (i32.const 1)))
                  (local.set $end (i32.add (global.get $stack) (i32.shl (local.get $depth) (i32.const 3))))
                  (local.set $parent (i32.load (local.get $end)))
                  (local.set $index (i32.load offset=4 (local.get $end)))
                  (br $closers)))))
          (br_if $ended (i32.eq (local.tee $char (i32.load8_u (local.get $at))) (i32.const 10)))
          (br_if $ended (i32.eq (local.get $char) (i32.const 13))))

        ;; Nothing above ever steps over a line end.
        (local.set $state (i32.const 2))
        (loop $rest
          (local.set $char (i32.load8_u (local.get $at)))
          (br_if $ended (i32.or (i32.eq (local.get $char) (i32.const 10)) (i32.eq (local.get $char) (i32.const 13))))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (br $rest)))

      (i32.store8 (i32.add (global.get $states) (local.get $line)) (local.get $state))
      (local.set $line (i32.add (local.get $line) (i32.const 1)))
      (local.set $char (i32.eq (i32.load16_u (local.get $at)) (i32.const 0x0a0d)))
      (local.set $at (i32.add (i32.add (local.get $at) (i32.const 1)) (local.get $char)))
      (br_if $lines (i32.and (i32.lt_u (local.get $at) (local.get $limit)) (i32.lt_u (local.get $line) (local.get $most)))))
    (i32.store (i32.add (global.get $lineStarts) (i32.shl (local.get $line) (i32.const 2)))
      (i32.sub (select (local.get $at) (local.get $limit) (i32.lt_u (local.get $at) (local.get $limit))) (i32.const 16)))
    (local.get $line))
)
