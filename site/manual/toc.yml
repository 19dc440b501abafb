- name: Tasks
- name: Tutorial
  href: ../../docs/tutorial.md
- name: Install
  href: ../../docs/install.md
- name: Choose the costs
  href: ../../docs/choosing-costs.md
- name: Use a classifier
  href: ../../docs/classifiers.md
- name: Decide live
  href: ../../docs/live.md
- name: Constrain the report
  href: ../../docs/constraints.md
- name: Build a model
  href: ../../docs/models.md
- name: Fit a model
  href: ../../docs/fitting.md
- name: Use covariates and forecast
  href: ../../docs/covariates.md
- name: Explore other reports
  href: ../../docs/exploring.md
- name: Ask how sure a finding is
  href: ../../docs/evidence.md
- name: Add your own model
  href: ../../docs/extending.md
- name: Call DNA copy number
  href: ../../docs/copy-number.md
- name: Find each parent's copies
  href: ../../docs/alleles.md
- name: Explanations
- name: Ideas and terms
  href: ../../docs/concepts.md
- name: How it works
  href: ../../docs/method.md
- name: Results on real classifiers
  href: ../../docs/real-data.md
- name: Performance
  href: ../../docs/performance.md
- name: The paper's study
  href: ../../docs/paper-study.md
- name: How cnloss works and performs
  href: ../../docs/copy-number-figures.md
- name: Architecture
  href: ../../docs/architecture.md
- name: Reference
- name: The language
  href: ../../docs/language.md
- name: Cost tables
  href: ../../docs/cost-tables.md
- name: Diagnostics
  href: ../../docs/diagnostics.md
- name: Model files
  href: ../../docs/model-files.md
- name: cnloss files
  href: ../../docs/copy-number-files.md
- name: Upgrading
  href: ../../docs/upgrading.md
