//go:build !purego

#include "textflag.h"

// Y0 to Y7 carry the previous row of 64 lanes (256 bytes); Y15 is the multiplier.
#define EACH(STEP) \
	STEP(Y0, 0); STEP(Y1, 32); STEP(Y2, 64); STEP(Y3, 96); \
	STEP(Y4, 128); STEP(Y5, 160); STEP(Y6, 192); STEP(Y7, 224)

#define LOAD(Y, AT) VMOVDQU AT(DI), Y

#define SPREAD(Y) \
	VPSRLD  $30, Y, Y8; \
	VPXOR   Y8, Y, Y;   \
	VPMULLD Y15, Y, Y

#define MIX_KEY(Y, AT) \
	SPREAD(Y);                   \
	VPXOR   Y14, Y, Y;           \
	VPADDD  AT(SI)(BX*1), Y, Y;  \
	VMOVDQU Y, AT(DI)

#define MIX_INDEX(Y, AT) \
	SPREAD(Y);            \
	VPXOR   AT(DI), Y, Y; \
	VPSUBD  Y14, Y, Y;    \
	VMOVDQU Y, AT(DI)

#define BROADCAST(VALUE, X, Y) \
	MOVL         VALUE, AX; \
	VMOVD        AX, X;     \
	VPBROADCASTD X, Y

// func mixKeysVector(state *[stateWords]row, keys *[keyRows]row, start *[stateWords]uint32)
TEXT ·mixKeysVector(SB), NOSPLIT, $0-24
	MOVQ state+0(FP), DI
	MOVQ keys+8(FP), SI
	MOVQ start+16(FP), DX
	BROADCAST($1664525, X15, Y15)
	EACH(LOAD)
	XORQ BX, BX
	XORQ R8, R8
	MOVQ $1, CX

next:
	ADDQ         $256, DI
	VPBROADCASTD (DX)(CX*4), Y14
	EACH(MIX_KEY)
	ADDQ         $256, BX
	CMPQ         BX, $(6*256)
	CMOVQEQ      R8, BX
	INCQ         CX
	CMPQ         CX, $624
	JLT          next
	VZEROUPPER
	RET

// func mixIndicesVector(state *[stateWords]row)
TEXT ·mixIndicesVector(SB), NOSPLIT, $0-8
	MOVQ state+0(FP), DI
	ADDQ $256, DI
	BROADCAST($1566083941, X15, Y15)
	BROADCAST($1, X13, Y13)
	VMOVDQU Y13, Y14
	EACH(LOAD)
	MOVQ $622, CX

next:
	ADDQ   $256, DI
	VPADDD Y13, Y14, Y14
	EACH(MIX_INDEX)
	DECQ   CX
	JNZ    next
	VZEROUPPER
	RET
