package io.galata.ethereum.precompile;

import io.galata.ethereum.precompile.bls.Bls12381;
import java.util.function.ToLongFunction;

/** EIP-2537's price for a multi-scalar multiplication: the more terms, the less each one costs. */
final class MsmPrice implements ToLongFunction<byte[]> {
    static final MsmPrice G1 = new MsmPrice(Bls12381.G1_TERM_SIZE, 12_000, new int[] {
        1000, 949, 848, 797, 764, 750, 738, 728, 719, 712, 705, 698, 692, 687, 682, 677, 673, 669, 665, 661, 658, 654,
        651, 648, 645, 642, 640, 637, 635, 632, 630, 627, 625, 623, 621, 619, 617, 615, 613, 611, 609, 608, 606, 604,
        603, 601, 599, 598, 596, 595, 593, 592, 591, 589, 588, 586, 585, 584, 582, 581, 580, 579, 577, 576, 575, 574,
        573, 572, 570, 569, 568, 567, 566, 565, 564, 563, 562, 561, 560, 559, 558, 557, 556, 555, 554, 553, 552, 551,
        550, 549, 548, 547, 547, 546, 545, 544, 543, 542, 541, 540, 540, 539, 538, 537, 536, 536, 535, 534, 533, 532,
        532, 531, 530, 529, 528, 528, 527, 526, 525, 525, 524, 523, 522, 522, 521, 520, 520, 519
    });
    static final MsmPrice G2 = new MsmPrice(Bls12381.G2_TERM_SIZE, 22_500, new int[] {
        1000, 1000, 923, 884, 855, 832, 812, 796, 782, 770, 759, 749, 740, 732, 724, 717, 711, 704, 699, 693, 688, 683,
        679, 674, 670, 666, 663, 659, 655, 652, 649, 646, 643, 640, 637, 634, 632, 629, 627, 624, 622, 620, 618, 615,
        613, 611, 609, 607, 606, 604, 602, 600, 598, 597, 595, 593, 592, 590, 589, 587, 586, 584, 583, 582, 580, 579,
        578, 576, 575, 574, 573, 571, 570, 569, 568, 567, 566, 565, 563, 562, 561, 560, 559, 558, 557, 556, 555, 554,
        553, 552, 552, 551, 550, 549, 548, 547, 546, 545, 545, 544, 543, 542, 541, 541, 540, 539, 538, 537, 537, 536,
        535, 535, 534, 533, 532, 532, 531, 530, 530, 529, 528, 528, 527, 526, 526, 525, 524, 524
    });

    private final int termSize;
    private final long fullPrice;

    /** What is paid of the full price with 1, 2, 3... terms. The last entry holds from there on. */
    private final int[] thousandths;

    private MsmPrice(int termSize, long fullPrice, int[] thousandths) {
        this.termSize = termSize;
        this.fullPrice = fullPrice;
        this.thousandths = thousandths;
    }

    @Override
    public long applyAsLong(byte[] input) {
        int terms = input.length / termSize;
        return terms == 0 ? 0 : terms * fullPrice * thousandths[Math.min(terms, thousandths.length) - 1] / 1000;
    }
}
