% Andersen's analysis with unknown objects: what `devirt --algorithm andersen` computes.
%
% `devirt export` writes the facts, and docs/whole-program.md lists them. The rules use no negation, so their one
% model is the least solution, and a grounder alone finds it.
%
% V, W, B: variables    O, A: objects    T, K: types    C: call    R: method reference    M: method
% F: field              S: statement     L, P: a load and a store, which may be an inlined copy of S

% ---- Objects ---------------------------------------------------------------------------------------------------------

class(O, K) :- allocation(O, K).
class(O, K) :- unknown_object(O, K).
class(O, K) :- open_unknown_object(O, K).
unknown(O)  :- unknown_object(O, _).
unknown(O)  :- open_unknown_object(O, _).

fits(O, T) :- class(O, K), subtype(K, T).
fits(O, T) :- allocation(O, K), may_be_subtype(K, T).
fits(O, T) :- open_unknown_object(O, K), may_be_subtype(K, T).

% "The unknown object of type T" is one object for each subtype.
any(T, O) :- unknown_object(O, K), subtype(K, T).
any(T, O) :- open_unknown_object(O, K), subtype(K, T), open(T).

% ---- Variables -------------------------------------------------------------------------------------------------------

points_to(V, O) :- includes(V, W), points_to(W, O), type(V, T), fits(O, T).
points_to(V, O) :- gets(V, O), type(V, T), fits(O, T).

type(V, T)     :- variable(V, T).
gets(V, V)     :- allocation(V, _).
gets(V, O)     :- gets_any(V, T), any(T, O).
gets_any(V, T) :- opaque_value(V), type(V, T).
includes(V, W) :- assign(V, W).

opaque_value(V) :- unknown_value(V).
opaque_value(V) :- parameter(M, _, V), exposed(M).
opaque_value(V) :- open_cast(V, W), holds_unknown(W).

% only(V, T) is a variable with those objects of V that fit T.
type(only(V, T), T)     :- narrowed(V, T).
includes(only(V, T), V) :- narrowed(V, T).

holds_unknown(V) :- points_to(V, O), unknown(O).
holds_outside(V) :- points_to(V, O), outside(O).

% ---- Calls -----------------------------------------------------------------------------------------------------------

narrowed(V, T)          :- virtual_call(C, V, T).
receiver(C, only(V, T)) :- virtual_call(C, V, T).
receiver(C, V)          :- argument(C, 0, V).

runs(C, O, M) :- virtual_call(C, V, T), points_to(only(V, T), O), class(O, K), call(C, R), selects(K, R, M).
edge(C, M)    :- runs(C, _, M), option("on-the-fly").
edge(C, M)    :- callee(C, M).

enters(C, M)  :- edge(C, M), call(C, R), implements(M, R).
leaves(C)     :- edge(C, M), call(C, R), opaque(M, R).

gets(V, O)      :- runs(C, O, M), passes_receiver(C), call(C, R), implements(M, R), parameter(M, 0, V).
includes(V, W)  :- enters(C, M), argument(C, I, W), parameter(M, I, V).
includes(C, V)  :- enters(C, M), result(M, V).
opaque_value(C) :- leaves(C).

% A modelled call has no arguments: the statements beside it say what it does with them. Its callee runs all the same.
opaque_value(V) :- enters(C, M), modelled(C), parameter(M, _, V).

% ---- Exceptions ------------------------------------------------------------------------------------------------------

gets_any(V, T)  :- handler(V), raised(T).
includes(V, W)  :- catches(V, S), throw(S, W).
includes(V, W)  :- catches(V, C), enters(C, M), thrown(M, W).
opaque_value(V) :- catches(V, C), leaves(C).

% ---- Accessors: each call has its own copy of a getter's load or a setter's store ------------------------------------

narrowed(V, T)               :- enters(C, M), accessor(M, T), receiver(C, V).
inlined(C, M, only(V, T))    :- enters(C, M), accessor(M, T), receiver(C, V).

load(copy(C, S), S, B)       :- inlined(C, M, B), getter(M, S, _).
type(copy(C, S), T)          :- inlined(C, M, _), getter(M, S, _), type(S, T).
narrowed(copy(C, S), T)      :- inlined(C, M, _), getter(M, S, T).
includes(C, only(copy(C, S), T)) :- inlined(C, M, _), getter(M, S, T).

narrowed(V, T)               :- inlined(C, M, _), setter(M, _, I, T), argument(C, I, V).
store(only(V, T), S, B)      :- inlined(C, M, B), setter(M, S, I, T), argument(C, I, V).

% ---- Fields: load(L, S, B) is L = B.f and store(P, S, B) is B.f = P, where S names f ---------------------------------

load(S, S, B)  :- get_field(S, B).
store(V, S, B) :- put_field(S, B, V).
narrowed(B, T) :- load(_, S, B), names(S, T).
narrowed(B, T) :- store(_, S, B), names(S, T).

reads(L, F, only(B, T), K)  :- load(L, S, B), names(S, T), field(S, F), base_type(S, K).
writes(P, F, only(B, T), K) :- store(P, S, B), names(S, T), field(S, F), base_type(S, K).

held(A, F, O) :- writes(P, F, B, _), points_to(B, A), allocation(A, _), points_to(P, O), option("field-sensitive").
gets(L, O)    :- reads(L, F, B, _), points_to(B, A), held(A, F, O).

% An unknown base may be any base that is unknown or has escaped, if their types allow it.
via(F, K, unknown, O) :- writes(P, F, B, K), holds_unknown(B), points_to(P, O).
via(F, K, outside, O) :- writes(P, F, B, K), holds_outside(B), points_to(P, O).
via(F, K, any, O)     :- writes(P, F, _, K), option("field-based"), points_to(P, O).
gets(L, O) :- reads(L, F, B, T), holds_outside(B), may_match(F, T, K), via(F, K, unknown, O).
gets(L, O) :- reads(L, F, B, T), holds_unknown(B), may_match(F, T, K), via(F, K, outside, O).
gets(L, O) :- reads(L, F, _, T), may_match(F, T, K), via(F, K, any, O).

includes(L, P) :- get_static(L), field(L, F), put_static(S, P), field(S, F).

opaque_value(L) :- load(L, S, _), written_outside(S).
opaque_value(L) :- get_static(L), written_outside(L).

% ---- Array elements --------------------------------------------------------------------------------------------------

element(A, O) :- put_element(B, V), points_to(B, A), allocation(A, K), element_type(K, T), points_to(V, O), fits(O, T).
element(A, O) :- outside(A), class(A, K), element_type(K, T), any(T, O).
gets(V, O)    :- get_element(V, B), points_to(B, A), element(A, O).

% ---- Escape: the outside is the unknown objects and the allocations that code which is not modelled can get at -------

outside(O) :- unknown(O).
outside(O) :- allocation(O, K), escapes_at_birth(K).
outside(O) :- leaks(V), points_to(V, O).
outside(O) :- runs(C, O, M), passes_receiver(C), call(C, R), opaque(M, R).

leaks(V) :- handed_out(V).
leaks(V) :- throw(_, V).
leaks(V) :- leaves(C), argument(C, _, V).
leaks(P) :- store(P, S, _), read_outside(S).
leaks(P) :- put_static(S, P), read_outside(S).
leaks(P) :- writes(P, _, B, _), holds_outside(B).
leaks(V) :- put_element(B, V), holds_outside(B).

% ---- Expressions in the source: E and N are expressions, and there are none without --source-path --------------------

evaluates_to(E, O) :- ptr_of(E, V), points_to(V, O).
comes_from(E, N)   :- evaluates_to(E, O), object_of(N, O).

% An expression that could not be mapped must not pass for one that is always null.
evaluates_to(E, "unmapped") :- expression(E, _), unmapped(E, _).

% ---- The result ------------------------------------------------------------------------------------------------------

#show points_to(V, O) : points_to(V, O), variable(V, _).
#show escapes(O) : outside(O), allocation(O, _).
#show edge/2.
#show evaluates_to/2.
#show comes_from/2.
