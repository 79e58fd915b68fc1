//go:build !purego

#include "textflag.h"

// func accumulateVector(values, pivot, sums, squares *float64, n int)
TEXT ·accumulateVector(SB), NOSPLIT, $0-40
	MOVQ values+0(FP), SI
	MOVQ pivot+8(FP), BX
	MOVQ sums+16(FP), DI
	MOVQ squares+24(FP), DX
	MOVQ n+32(FP), CX
	XORQ AX, AX

next:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  (BX)(AX*8), Y0, Y0
	VMULPD  Y0, Y0, Y1
	VADDPD  (DI)(AX*8), Y0, Y0
	VADDPD  (DX)(AX*8), Y1, Y1
	VMOVUPD Y0, (DI)(AX*8)
	VMOVUPD Y1, (DX)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     next
	VZEROUPPER
	RET
