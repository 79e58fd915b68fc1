//go:build !purego

// AVX2 twins of the functions in arithmetic.go, four lanes at a time. They do the
// same operations in the same order, so they give the same bits.

#include "go_asm.h"
#include "textflag.h"

#define PER_LANE_SIZE 512

#define GREATER $0x1e
#define AT_MOST $0x12

#define CONSTANT(BITS, X, Y) \
	MOVQ         BITS, AX; \
	VMOVQ        AX, X;    \
	VPBROADCASTQ X, Y

#define ONE $0x3ff0000000000000

// ADD_TO adds Y to four lanes of a total.
#define ADD_TO(TOTAL, Y) \
	VADDPD  TOTAL(DI)(AX*8), Y, Y; \
	VMOVUPD Y, TOTAL(DI)(AX*8)

// func acceptVector(r *row, s *settings, sum *totals) int
TEXT ·acceptVector(SB), NOSPLIT, $0-32
	MOVQ         s+8(FP), SI
	VBROADCASTSD settings_nMin(SI), Y15
	VBROADCASTSD settings_nMax(SI), Y14
	VBROADCASTSD settings_epsilon(SI), Y13
	CONSTANT(ONE, X12, Y12)
	CONSTANT($0x7fffffffffffffff, X11, Y11) // clears the sign
	CONSTANT($0x7fefffffffffffff, X10, Y10) // the largest float
	CONSTANT($0x4010000000000000, X9, Y9)   // 4
	CONSTANT($0x01a56e1fc2f8f359, X8, Y8)   // 1e-300
	VXORPD       Y7, Y7, Y7
	VBROADCASTSD settings_designEffect(SI), Y6

	MOVQ r+0(FP), SI
	MOVQ sum+16(FP), DI
	MOVQ row_truth+8(SI), CX
	ANDQ $-4, CX
	MOVQ row_truth(SI), R8
	MOVQ row_reference(SI), R9
	MOVQ row_otherVariance(SI), R10
	MOVQ row_reported(SI), R11
	MOVQ row_n(SI), R12
	MOVQ row_gap(SI), R13
	MOVQ row_exposure(SI), BX
	MOVQ row_score(SI), SI
	XORQ AX, AX
	JMP  test

next:
	VMOVUPD   (R11)(AX*8), Y0 // reported
	VMOVUPD   (R12)(AX*8), Y1 // n
	VANDPD    Y11, Y0, Y2
	VCMPPD    AT_MOST, Y10, Y2, Y2
	VCMPPD    AT_MOST, Y1, Y15, Y3
	VCMPPD    AT_MOST, Y14, Y1, Y4
	VANDPD    Y3, Y2, Y2
	VANDPD    Y4, Y2, Y2
	VMOVMSKPD Y2, DX
	CMPL      DX, $15
	JNE       done

	VMAXPD  Y0, Y7, Y0
	VMINPD  Y0, Y12, Y0
	VMOVUPD Y0, (R11)(AX*8)
	VSUBPD  (R8)(AX*8), Y0, Y2 // gap
	VMOVUPD Y2, (R13)(AX*8)
	VANDPD  Y11, Y2, Y3
	VMULPD  Y1, Y3, Y4         // exposure
	VMOVUPD Y4, (BX)(AX*8)
	VSUBPD  Y1, Y14, Y5        // shrinkage
	VMULPD  Y5, Y3, Y3         // excluded
	ADD_TO(totals_overstatement, Y2)
	ADD_TO(totals_excluded, Y3)
	ADD_TO(totals_shrinkage, Y5)

	// wald.Score
	VUCOMISD X12, X6
	JEQ      score // A division by 1 is slow, and changes nothing.
	VDIVPD   Y6, Y1, Y1

score:
	VSUBPD  (R9)(AX*8), Y0, Y2
	VANDPD  Y11, Y2, Y2
	VSUBPD  Y13, Y2, Y2
	VANDPD  Y11, Y2, Y3
	VADDPD  Y3, Y2, Y2
	VMULPD  Y2, Y2, Y2
	VMULPD  Y1, Y2, Y2
	VSUBPD  Y0, Y12, Y3
	VMULPD  Y0, Y3, Y3
	VMULPD  (R10)(AX*8), Y1, Y4
	VADDPD  Y4, Y3, Y3
	VMULPD  Y9, Y3, Y3
	VADDPD  Y8, Y3, Y3
	VDIVPD  Y3, Y2, Y2
	VMOVUPD Y2, (SI)(AX*8)
	ADDQ    $4, AX

test:
	CMPQ AX, CX
	JLT  next

done:
	MOVQ AX, ret+24(FP)
	VZEROUPPER
	RET

// Shifting a set of lanes left by these puts the bits of lanes 0 to 3 in the signs.
DATA shifts<>+0(SB)/8, $63
DATA shifts<>+8(SB)/8, $62
DATA shifts<>+16(SB)/8, $61
DATA shifts<>+24(SB)/8, $60
GLOBL shifts<>(SB), RODATA|NOPTR, $32

// NOTE counts the flags of one rule. Y0 is the audited lanes, Y1 the score, Y2 the round.
#define NOTE(FORCED, LIMIT, FIRST, FLAGS) \
	VPBROADCASTQ FORCED(R8), Y3;         \
	VPSLLVQ      Y15, Y3, Y3;            \
	VCMPPD       GREATER, LIMIT, Y1, Y4; \
	VANDPD       Y0, Y4, Y4;             \
	VORPD        Y4, Y3, Y3;             \
	VBLENDVPD    Y3, Y2, FIRST, Y4;      \
	VMINPD       Y4, FIRST, FIRST;       \
	VPCMPGTQ     Y3, Y5, Y3;             \
	VANDPD       Y14, Y3, Y3;            \
	VADDPD       Y3, FLAGS, FLAGS

#define PUT(Y, MEASURE) VMOVUPD Y, (MEASURE*PER_LANE_SIZE)(DI)(AX*8)

// func tallyVector(in *tallying, out *tallied, lanes int)
TEXT ·tallyVector(SB), NOSPLIT, $0-24
	MOVQ         in+0(FP), SI
	MOVQ         out+8(FP), DI
	MOVQ         tallying_totals(SI), DX
	MOVQ         tallying_counts(SI), R9
	CONSTANT(ONE, X14, Y14)
	VMOVDQU      shifts<>(SB), Y15
	VBROADCASTSD tallying_waldLimit(SI), Y13
	VPXOR        Y5, Y5, Y5
	XORQ         AX, AX
	JMP          testLanes

nextLanes:
	VMOVUPD      auditCounts_bonferroniLimit(R9)(AX*8), Y12
	VBROADCASTSD tallying_horizon(SI), Y11 // first flag
	VMOVAPD      Y11, Y10                  // first flag, Bonferroni
	VXORPD       Y9, Y9, Y9                // flags
	VXORPD       Y8, Y8, Y8                // flags, Bonferroni
	VXORPD       Y7, Y7, Y7                // audited gaps
	VXORPD       Y6, Y6, Y6                // covered exposure
	MOVQ         tallying_rows(SI), R8
	MOVQ         tallying_rows+8(SI), CX

nextRow:
	MOVQ   auditRow_exposure(R8), BX
	CMPQ   auditRow_audited(R8), $0
	JNE    audited
	VADDPD (BX)(AX*8), Y6, Y6
	JMP    endRow

audited:
	VPBROADCASTQ auditRow_audited(R8), Y0
	VPSLLVQ      Y15, Y0, Y0
	VPCMPGTQ     Y0, Y5, Y0
	VANDNPD      (BX)(AX*8), Y0, Y1
	VADDPD       Y1, Y6, Y6
	MOVQ         auditRow_gap(R8), BX
	VANDPD       (BX)(AX*8), Y0, Y1
	VADDPD       Y1, Y7, Y7
	MOVQ         auditRow_score(R8), BX
	VMOVUPD      (BX)(AX*8), Y1
	VBROADCASTSD auditRow_t(R8), Y2
	NOTE(auditRow_forced, Y13, Y11, Y9)
	NOTE(auditRow_forcedBonferroni, Y12, Y10, Y8)

endRow:
	ADDQ         $auditRow__size, R8
	DECQ         CX
	JNZ          nextRow

	VMOVUPD      auditCounts_audits(R9)(AX*8), Y0
	PUT(Y0, const_Audits)
	VBROADCASTSD tallying_metrics(SI), Y1
	VMULPD       Y1, Y0, Y0
	VMAXPD       Y14, Y0, Y0
	VDIVPD       Y0, Y7, Y7
	PUT(Y7, const_GamingGap)
	PUT(Y11, const_TimeToDetection)
	PUT(Y10, const_TimeToDetectionBonferroni)
	PUT(Y9, const_Flags)
	PUT(Y8, const_FlagsBonferroni)
	VMINPD       Y14, Y9, Y9
	VMINPD       Y14, Y8, Y8
	PUT(Y9, const_Detected)
	PUT(Y8, const_DetectedBonferroni)
	PUT(Y6, const_CoveredExposure)
	VMOVUPD      totals_excluded(DX)(AX*8), Y0
	PUT(Y0, const_ExcludedExposure)
	VMOVUPD      totals_overstatement(DX)(AX*8), Y0
	PUT(Y0, const_Overstatement)
	VMOVUPD      totals_shrinkage(DX)(AX*8), Y0
	PUT(Y0, const_Shrinkage)

	VPCMPEQQ Y0, Y0, Y0
	VPSLLQ   $2, Y0, Y0   // -4
	VPADDQ   Y0, Y15, Y15
	ADDQ     $4, AX

testLanes:
	CMPQ AX, lanes+16(FP)
	JLT  nextLanes
	VZEROUPPER
	RET

// func accumulateVector(columns []perLane, lanes int, pivots []float64, sums []partialSums)
TEXT ·accumulateVector(SB), NOSPLIT, $0-80
	MOVQ columns_base+0(FP), SI
	MOVQ columns_len+8(FP), BX
	MOVQ lanes+24(FP), CX
	MOVQ pivots_base+32(FP), DX
	MOVQ sums_base+56(FP), DI
	JMP  testColumn

nextColumn:
	VBROADCASTSD (DX), Y3
	VMOVUPD      partialSums_sums(DI), Y1
	VMOVUPD      partialSums_squares(DI), Y2
	XORQ         AX, AX
	JMP          test

next:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  Y3, Y0, Y0
	VADDPD  Y0, Y1, Y1
	VMULPD  Y0, Y0, Y0
	VADDPD  Y0, Y2, Y2
	ADDQ    $4, AX

test:
	CMPQ    AX, CX
	JLT     next
	VMOVUPD Y1, partialSums_sums(DI)
	VMOVUPD Y2, partialSums_squares(DI)
	ADDQ    $PER_LANE_SIZE, SI
	ADDQ    $8, DX
	ADDQ    $partialSums__size, DI

testColumn:
	DECQ BX
	JGE  nextColumn
	VZEROUPPER
	RET
