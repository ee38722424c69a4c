package cases;

/** After Listing 5 of the paper: a conditional is the union of its branches, and a variable includes what it is assigned. */
class Conditional {
  static final boolean TRACING = false;

  static void varying(boolean flag) {
    Object /*=left,right*/chosen;
    /*=left,right*/chosen = /*=left,right*/(flag) /*=left,right*/? /*left:*//*=left*/new Object() : /*right:*//*=right*/new Object();
  }

  /** The paper's own condition is a constant, and there the compiler keeps only one branch. */
  static void constant() {
    Object /*=kept*/chosen;
    chosen = (true) /*=kept*/? /*kept:*/new Object() : /*!left this code out*/new Object();
    Object other = TRACING /*=second*/? new Object() : /*second:*/new Object();
    if (TRACING) other = /*!left this code out*/new Object(); else other = /*third:*//*=third*/new Object();
  }

  static Object cast(boolean flag) {
    Object any = flag ? /*one:*/new Conditional() : /*two:*/new Object();
    Object maybe = flag /*=one,two*/? any : /*=*/null;
    return /*=one,two*/(Conditional) /*=one,two*/(any);
  }
}
