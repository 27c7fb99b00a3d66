// The article. booktools.publishing.article supplies every measured number and verdict.
#let data = json(bytes(sys.inputs.data))
#let n = data.numbers
#let title = [Survival and extinction in the replicator model, recomputed]

#set document(title: title, author: data.authors, date: none)
#set page(paper: "a4", margin: (x: 2.3cm, y: 2.2cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.56em, spacing: 0.9em)
#set heading(numbering: "1")
#show heading: set text(size: 11.5pt)
#show heading: set block(above: 1.3em, below: 0.7em)
#set math.equation(numbering: "(1)")
#set table(stroke: none, inset: (x: 6pt, y: 3pt))
#show figure.where(kind: image): it => {
  show figure.caption: caption => block(width: 100%, align(left, caption))
  it
}
#show figure.caption: set text(size: 9pt)
#show figure.where(kind: table): set figure.caption(position: top)
#show raw: set text(size: 8.3pt)

#let source(key) = [[#(data.references.position(entry => entry.key == key) + 1)]]

// A full, half or crossed mark, which needs no colour.
#let mark(verdict) = box(width: 7pt, height: 7pt, baseline: 0.6pt, {
  if verdict == "not reproduced" {
    let pen = 1.4pt + rgb("#c62828")
    place(line(start: (0pt, 0pt), end: (7pt, 7pt), stroke: pen))
    place(line(start: (0pt, 7pt), end: (7pt, 0pt), stroke: pen))
  } else {
    let (ink, share) = (
      "reproduced": (rgb("#1b7837"), 100%),
      "partly reproduced": (rgb("#c77c00"), 50%),
      "unresolved": (gray, 0%),
    ).at(verdict)
    place(box(width: share, clip: true, circle(radius: 3.5pt, fill: ink)))
    place(circle(radius: 3.5pt, stroke: 0.6pt + ink))
  }
})

#let verdicts(claims) = grid(
  columns: (12pt, 1fr),
  row-gutter: 0.6em,
  ..claims.map(claim => (mark(claim.verdict), [#claim.text _#claim.verdict_words._ #claim.remark])).flatten()
)

#let ruled(header, rows) = table(
  columns: header.len(),
  align: (x, _) => if x == 0 { left } else { right },
  table.hline(), ..header, table.hline(stroke: 0.4pt),
  ..rows.flatten().map(cell => [#cell]), table.hline(),
)

#align(center)[
  #text(size: 17pt, title)

  #text(size: 11pt, data.authors.join(", "))

  #text(size: 9pt)[Version #data.version, #data.commit. This article has not been peer reviewed.]
]

#if data.notice != "" { block(stroke: 0.6pt, inset: 6pt, width: 100%, data.notice) }

#pad(x: 1.2cm, y: 0.4em, text(size: 9.5pt)[
  *Abstract.* Bouzat and Zanette studied which species survive when they interact at random in the replicator model. They found that extreme altruists, like extreme egoists, can have a good chance. We recompute all ten of their figures with independent code, working from their text alone, and test #data.claims of their statements by one rule. Of these, #data.tally.reproduced are reproduced, #data.tally.at("partly reproduced") partly, and #data.tally.at("not reproduced") are not. The theory and the main trends hold. None of the general conclusions holds in full, mostly because what is true of competitors is not true where species can help each other. The altruists' peak is real, but in the paper's bands it belongs to the species at the two ends: closing the band into a ring removes it.
])

= The model

A species $i$ has a share $x_i$ of a population of $N$ species, and spreads when its fitness $f_i$ is above the average #source("taylor1978") #source("hofbauer1998"):
$ (dif x_i) / (dif t) = x_i (f_i - sum_j x_j f_j), quad f_i = sum_j a_(i j) x_j. $
Adding a constant to a column of the matrix changes nothing. So only the _attitudes_ $g_(i j) = a_(i j) - a_(j j)$ matter, which say how much better $j$ treats $i$ than its own kind. Bouzat and Zanette #source("bouzat") describe a species by the mean attitude that it shows and the one that it receives,
$ G_j = 1 / N sum_i g_(i j), quad R_j = 1 / N sum_i g_(j i). $
A species with a low $G$ is an egoist, and one with a high $G$ an altruist. It survives at time $t$ if $x_i > 10^(-3) slash N$. The paper measures the mean number of survivors over time, the density $n(G)$ of species, and their chance of survival $rho(G)$.

Its matrices are random, mostly with $N = 32$. The nonzero entries are uniform on one of three intervals, which we call NEG, $(-3 slash 2, -1 slash 2)$; MID, $(-1 slash 2, 1 slash 2)$; and POS, $(1 slash 2, 3 slash 2)$. In a _band_ they fill $k$ diagonals, as if the species stood in a row and met only their neighbours. In a _sparse_ matrix each entry off the diagonal, or _link_, is present with probability $p$. In a _rewired_ band each link has moved out of the band with probability $q$. Earlier, Tokita and Yasutomi #source("tokita1997") ran random replicators with a threshold of extinction, and described an induction time before the mass extinction.

= Method

We had the paper's text and captions, but not its plots, its code or its list of references. So we compare with what it says, and with the two numbers that it prints.

*Integration.* We follow $log x_i$ with an adaptive fifth-order Runge-Kutta method #source("tsitouras2011"), at a tolerance of $10^(-5)$, so that no rare species is lost to underflow. As a check, some communities of each family are run again with SciPy's solvers, and with the paper's second-order scheme. Starts are uniform on the simplex. A curve rests on #data.realizations communities, where the paper used 900 to 6,000. The sparse curves of Figure 8 have half as many, and the sizes other than 32 in Figure 2b a fifth. Errors treat communities, and not species, as independent.

*Choices.* The paper leaves several things open. It gives no final time, and ours is $t = 10^4$. We use the values of $k$, $p$, $q$ and the width $Delta$ that its text names, and others spread over their range. We bin by percentile, more finely toward the ends of a curve. A species that falls below the threshold is still followed, and may return. A rewired link moves to a free place of its own. The text and the caption describe Figure 6 differently, and we draw both.

*Verdicts.* Each claim becomes one check or more: a measured number, and the range in which it must lie. A check passes if the number is inside by three standard errors, and fails if it is outside by as much. A claim is _reproduced_ if all its checks pass, _partly_ if some pass and some fail, and _not_ if some fail and none passes. Otherwise it is _unresolved_. Numbers count as alike within 10%. A maximum is _abrupt_ if the curve's _tip_, its most extreme species in a thousand, rises above the curve's trend by a tenth of its highest value. _Moderate_ egoists lie between the 10th and 25th percentiles of $G$, moderate altruists between the 75th and 90th, and the _extreme_ ones are the last 0.5% at each end.

= The ten figures

@tally counts the verdicts. Each figure below has the panels of the original, and is followed by what the paper says of it, in our words. Shading spans two standard errors on each side, and red notes mark where we disagree.

#figure(ruled(("Claims on the", ..data.kinds.header), data.kinds.rows), caption: [The verdicts, by kind of claim.]) <tally>

#for entry in data.figures {
  block(breakable: false, above: 1.6em, {
    figure(image("figures/figure-" + str(entry.number) + ".svg", width: 100%), caption: entry.caption)
    set text(size: 9pt)
    verdicts(entry.claims)
  })
}

= Where we disagree

*The two printed numbers.* At our final time ours are within 10% of both (@printed), but the paper's rise with $N$, and ours fall. A larger community is slower to thin out, so a final time of a few thousand would give the paper's second number. With 900 communities, its first would have a standard error of about #n.error_of_900, which is not much less than the gap.

#figure(ruled(("Survivors", $N = 32$, $N = 128$), n.printed), caption: [A full matrix, with standard errors.]) <printed>

*The band of 15 diagonals.* The shape that the paper describes at $k = 15$ appears in our runs at $k = 31$ (Figure 3c). That band has 15 diagonals on each side, so the paper may have counted one side there. Or it may have meant a small local maximum, or been misled by a nearly empty bin. Without its plots we cannot tell.

*The conclusions, and the method.* These are the claims beyond the figures that do not hold in full. We try a general conclusion in all three intervals.

#text(size: 9pt, verdicts(data.other_claims))

= Beyond the paper

*The peak belongs to the ends of the row.* The paper's conclusions say that all species of a band have the same number of links, but those near its ends have fewer. With NEG they therefore do less harm, which raises their $G$, and they receive less, which saves them. At $k = 7$, #n.extreme of the extreme altruists survive, against #n.everyone of all species, and #n.at_ends of them stand among the first or last three. Their lead over the moderate altruists, which we call the peak, is #n.peaks.at(0) percentage points. If the row is closed into a ring, it is #n.peaks.at(1) (@headline).

#figure(
  image("headline.svg", width: 88%),
  caption: [The chance of survival in four NEG ensembles with $k = 7$, under a sketch of each. The dotted line is the average species. The last two panels sort the same runs in two ways.],
) <headline>

*Altruism depends on the unit.* A species can have a high $G$ just by limiting itself strongly. With the diagonal drawn from a normal distribution, the row's peak falls to #n.peaks.at(2). Counting each species in units of its own self-limitation, which divides its $G$ by $abs(a_(j j))$, brings it back to #n.peaks.at(3) in the same runs. Across rows, rings and random webs of competitors, altruists could do well where doing little harm went with receiving little. That is no law: a grid and a layered web defy it.

*Two short rules give the final counts.* For competitors, we let the species take turns at settling, without solving a differential equation. For species that can help each other, we let them race, and then invade. Over the bands of Figures 3 to 5 with $k$ from 3 to 31, the worst error in the number of survivors is #n.turns for the first rule, and #n.race for the second. Neither has an adjustable constant, but we chose each from several. The first keeps too many species when nearly all pairs compete.

*A real web.* On the food web of the Serengeti #source("baskerville2011"), with strong random attacks and a low cost of living, species with fewer enemies survive more often, the plants above all. There $G$ says little in the paper's units, and in own units the extreme altruists die. On random food webs of the niche model #source("williams2000"), counting enemies works mainly within a trophic level.

= Limits

We set the criteria after seeing the data. As safeguards, our tests require the same verdicts under a second seed, and require each check to fail on invented data that contradict it. Judging a maximum at the tip matters: by the top 0.5% as a whole, the altruists' maximum would not pass at $k = 3$, nor among 128 species. Some communities never come to rest, so counts depend on the final time, which the paper does not give. All results are for infinite, well mixed populations with linear fitness, and no mutation or migration.

= Running it again

This article is built with a book of notebooks, which has every check and the experiments of the previous sections. Every measured number and figure here comes from that build. #data.rerun

#raw(data.commands, block: true)

#heading(numbering: none)[References]

#text(size: 9pt, enum(numbering: "[1]", ..data.references.map(entry => entry.text)))
